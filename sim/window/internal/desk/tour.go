package desk

import (
	"context"
	"slices"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
)

// Tour walks through the stages of the run on display.
type Tour struct {
	Stages []string // those that the run has data for
	At     int
	Step   int // the step that a close-up is about
	Slide  Slide

	wanted  string       // the stage asked for, which may not have its data yet
	verdict *sim.Verdict // under the disturbance on display
}

// Slide is one stage of the tour. Its time runs from 0 to Length.
type Slide struct {
	Title   string
	Caption []string
	Length  int
	Seconds float64
	Clock   func(t float64) string // reads the time out; nil counts steps

	Frame   *[2]scene.Axis // nil frames the whole scene
	Keep    []string       // the scene's layers to draw, besides the map
	Layers  func(t float64) []scene.Layer
	Chart   func(t float64) Chart // may be nil
	CloseUp bool                  // it is about [Tour.Step]
	Driving bool                  // the vehicles run as they do outside the tour
}

// Chart is a small plot of its own.
type Chart struct {
	Title string
	X, Y  scene.Axis
	Log   bool // Y is the logarithm of the value
	Marks []scene.Mark
}

// stages lists the tour in order. Each returns nil if the run has no data for it.
var stages = []struct {
	name  string
	slide func(*Desk) *Slide
}{
	{"Task", (*Desk).taskSlide},
	{"Search", (*Desk).searchSlide},
	{"Path", (*Desk).smoothSlide},
	{"Sets", (*Desk).setsSlide},
	{"One set", (*Desk).constructionSlide},
	{"Training", (*Desk).lessonSlide},
	{"Proof", (*Desk).proofSlide},
	{"Rollouts", (*Desk).rolloutSlide},
}

// SetTour begins or ends the tour.
func (d *Desk) SetTour(on bool) {
	if on == (d.Tour != nil) {
		return
	}
	if on {
		d.Tour, d.Probe = &Tour{Step: -1}, nil
		d.retour()
		d.rescore()
	} else {
		d.Tour = nil
		d.jobs.cancel(tourJob)
		d.Play.fit(d.Scene.Steps, d.Scene.Dt)
	}
	d.Play.Restart()
	d.Fit()
}

// Visit goes to one of the tour's stages.
func (d *Desk) Visit(stage int) {
	if t := d.Tour; t != nil && stage >= 0 && stage < len(t.Stages) {
		t.wanted, d.moved = t.Stages[stage], false
		d.retour()
		d.Play.Restart()
	}
}

// Focus chooses the step of the close-ups.
func (d *Desk) Focus(step int) {
	if t := d.Tour; t != nil && t.Slide.CloseUp && step != t.Step && step >= 0 && step < d.Scene.Steps {
		t.Step, d.moved = step, false
		d.retour()
		d.Play.Time = 0
	}
}

// retour rebuilds the tour from the run on display.
func (d *Desk) retour() {
	t := d.Tour
	if d.Scene.Steps > 0 && (t.Step < 0 || t.Step >= d.Scene.Steps) {
		t.Step = d.hardestStep()
	}
	var slides []*Slide
	t.Stages = nil
	for _, stage := range stages {
		if s := stage.slide(d); s != nil {
			t.Stages, slides = append(t.Stages, stage.name), append(slides, s)
		}
	}
	t.At = max(0, slices.Index(t.Stages, t.wanted))
	if t.Slide = *slides[t.At]; t.Slide.Driving {
		d.Play.fit(d.Scene.Steps, d.Scene.Dt)
	} else {
		d.Play.fit(t.Slide.Length, t.Slide.Seconds/float64(max(t.Slide.Length, 1)))
	}
	if !d.moved {
		d.Fit()
	}
	d.redraw()
}

// hardestStep returns the step that shows the most: where the proof failed, or
// else the hardest whose cells were all recorded.
func (d *Desk) hardestStep() int {
	best := d.Scene.Steps / 2
	if s := d.shown.Solution; s != nil && s.Proof != nil && d.own() {
		if k := s.Proof.Step; k >= 0 {
			return min(k, d.Scene.Steps-1)
		}
		most := 0
		for k, record := range s.Proof.Steps {
			if record.Cells > most && record.Cells <= len(record.Record) && k < d.Scene.Steps {
				best, most = k, record.Cells
			}
		}
	}
	return best
}

// maxRescored bounds the rollouts that a move of the slider costs.
const maxRescored = 10000

// rescore verifies again for the last stage, since the script's own verdict may
// be about another disturbance than the vehicles on display meet.
func (d *Desk) rescore() {
	t, c := d.Tour, d.controller()
	if t == nil {
		return
	}
	t.verdict = nil
	if d.jobs.cancel(tourJob); c == nil {
		return
	}
	options := sim.VerifyOptions{Disturbance: d.Disturbance(), Seed: d.options.Seed}
	if s := d.shown.Solution; d.own() && s.Verdict != nil && s.Verdict.Rollouts <= maxRescored {
		options.Rollouts, options.Delta = s.Verdict.Rollouts, s.Verdict.Delta
	}
	d.start(tourJob, func(ctx context.Context, post poster) error {
		verdict, err := sim.Verify(ctx, c, options)
		post(func() {
			t.verdict = verdict
			d.retour()
		})
		return err
	})
}

// closeUp frames some outlines, with room around them.
func (d *Desk) closeUp(outlines ...[]scene.Point) *[2]scene.Axis {
	frame := [2]scene.Axis{d.Scene.X, d.Scene.Y}
	points := slices.Concat(outlines...)
	for i := range frame {
		lo, hi := points[0][i], points[0][i]
		for _, p := range points {
			lo, hi = min(lo, p[i]), max(hi, p[i])
		}
		pad := (hi - lo) / 8
		if d.Scene.View[i] == scene.Time {
			pad = d.Scene.Place(0.6, nil)[0]
		}
		if pad > 0 {
			frame[i].Lo, frame[i].Hi = lo-pad, hi+pad
		}
	}
	return &frame
}

// layer makes a layer of the tour: marks that look like key, through these points.
func layer(label string, key scene.Mark, outlines ...[]scene.Point) scene.Layer {
	l := scene.Layer{Name: "tour: " + label, Label: label, Key: key}
	for _, key.Points = range outlines {
		l.Marks = append(l.Marks, key)
	}
	return l
}

// ease goes smoothly from 0 to 1 as t goes from one time to the other.
func ease(t, from, to float64) float64 {
	s := min(max((t-from)/(to-from), 0), 1)
	return s * s * (3 - 2*s)
}
