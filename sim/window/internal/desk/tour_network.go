package desk

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach/zonotope"
	"github.com/backreach/backreach/sim/scene"
)

func (d *Desk) lessonSlide() *Slide {
	s, sets, k := d.Scene, d.Scene.Sets(), d.Tour.Step
	networks, _ := d.controller().(*learn.Controller)
	if networks == nil || k >= len(networks.Lessons) {
		return nil
	}
	lesson, now := networks.Lessons[k], float64(k)
	this, next := s.Shadow(now, sets.At(k)), s.Shadow(now+1, sets.At(k+1))
	locator, x := sets.At(k+1).Locator(), make([]float64, len(s.Names))
	var from, before, after []scene.Point
	var lands []bool
	worst, inside := 0.0, 0
	for i, sample := range lesson.Samples {
		from = append(from, s.Place(now, sample))
		before, after = append(before, s.Place(now+1, lesson.Before[i])), append(after, s.Place(now+1, lesson.After[i]))
		gauge := locator.Gauge(beside(x, lesson.After[i], sets, k+1))
		if worst, lands = max(worst, gauge), append(lands, gauge <= 1); gauge <= 1 {
			inside++
		}
	}
	const sent, trained, length = 25, 85, 100
	progress := func(t float64) float64 { return min(max((t-sent)/(trained-sent), 0), 1) }
	slide := &Slide{
		Title: fmt.Sprintf("Train the network of step %d", k), Length: length, Seconds: 9, CloseUp: true,
		Frame: d.closeUp(this, next, after),
		Caption: []string{
			"The sets say that a good input exists. A small network for each step learns to find it: to send samples of its set deep into the next.",
			fmt.Sprintf("After %d epochs, %d of these %d land inside, the worst at %.0f%% of the way to the edge.",
				lesson.Epochs, inside, len(from), 100*worst),
		},
		Clock: func(t float64) string {
			return fmt.Sprintf("epoch %.0f / %d", progress(t)*float64(lesson.Epochs), lesson.Epochs)
		},
		// Only where samples land before and after training is recorded; they glide between.
		Layers: func(t float64) []scene.Layer {
			var arrows [][]scene.Point
			var in, out []scene.Point
			for i, p := range from {
				q := lerp(p, lerp(before[i], after[i], ease(t, sent, trained)), ease(t, 3, sent-3))
				if arrows = append(arrows, []scene.Point{p, q}); t < trained || lands[i] {
					in = append(in, q)
				} else {
					out = append(out, q)
				}
			}
			layers := []scene.Layer{
				layer(fmt.Sprintf("Set %d", k), faint(thisKey), this), layer(fmt.Sprintf("Set %d", k+1), nextKey, next),
				layer("", scene.Mark{Form: scene.Trace, Stroke: scene.Ink.Faded(0.35), Width: 1}, arrows...),
				layer("Samples", scene.Mark{Form: scene.Dots, Fill: scene.Paper.Solid(), Stroke: scene.Blue.Solid(), Width: 1.6, Size: 3.5}, from),
				layer("Where they land", scene.Mark{Form: scene.Dots, Fill: scene.Vehicle.Solid(), Stroke: scene.Black.Faded(0.8), Width: 1, Size: 4.5}, in),
			}
			if inside < len(from) {
				layers = append(layers, layer("Outside", scene.Mark{Form: scene.Cross, Stroke: scene.Red.Solid(), Width: 2.4, Size: 5}, out))
			}
			return layers
		},
	}
	if len(from) == 0 {
		slide.Caption[1] = "This step's network was not trained in this run, so there are no samples to show."
	}
	if len(lesson.Loss) > 1 {
		slide.Chart = lossChart(lesson, progress)
	}
	return slide
}

func faint(key scene.Mark) scene.Mark {
	key.Fill.Alpha, key.Width = 0.08, 2
	return key
}

func lerp(a, b scene.Point, share float64) scene.Point {
	return scene.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

func lossChart(lesson learn.Lesson, progress func(float64) float64) func(float64) Chart {
	lo, hi := slices.Min(lesson.Loss), slices.Max(lesson.Loss)
	chart := Chart{Title: "Loss by epoch", Log: lo > 0 && hi > 100*lo, Y: scene.Axis{Lo: min(lo, 0), Hi: cmp.Or(hi, 1) * 1.05}}
	curve := make([]scene.Point, len(lesson.Loss))
	for i, loss := range lesson.Loss {
		if chart.Log {
			loss = math.Log10(loss)
		}
		curve[i] = scene.Point{float64(i * lesson.Stride), loss}
	}
	if chart.X.Hi = max(curve[len(curve)-1][0], 1); chart.Log {
		chart.Y = scene.Axis{Lo: math.Floor(math.Log10(lo)), Hi: math.Ceil(math.Log10(hi))}
	}
	return func(t float64) Chart {
		c, part := chart, curve[:1+int(progress(t)*float64(len(curve)-1))]
		c.Marks = []scene.Mark{
			{Form: scene.Trace, Points: part, Stroke: scene.Blue.Solid(), Width: 2},
			{Form: scene.Dots, Points: part[len(part)-1:], Fill: scene.Blue.Solid(), Size: 3.5},
		}
		return c
	}
}

func (d *Desk) proofSlide() *Slide {
	if !d.own() || d.shown.Solution.Proof == nil || d.Scene.Sets() == nil {
		return nil
	}
	s, proof, k := d.Scene, d.shown.Solution.Proof, d.Tour.Step
	this := s.Shadow(float64(k), s.Sets().At(k))
	var record learn.StepRecord
	if k < len(proof.Steps) {
		record = proof.Steps[k]
	}
	cells, settled := d.cellOutlines(k, record)
	outcome := fmt.Sprintf("This step took %d cells, and the whole proof %d.", record.Cells, proof.Cells)
	switch {
	case k >= len(proof.Steps):
		outcome = "The proof stopped before this step. " + proof.Reason
	case record.Status == learn.Refuted:
		outcome = "Here it found a state that the network sends outside the next set, so the proof is refuted."
	case record.Status != learn.Proved:
		outcome = fmt.Sprintf("After %d cells this step is still undecided.", record.Cells)
	}
	if len(s.Names) > 2 && len(cells) > 0 {
		outcome += " The plot shows the first cells in one slice of the set."
	}
	length := len(cells) + 1
	slide := &Slide{
		Title: fmt.Sprintf("Prove step %d", k), Length: length, Seconds: 7, CloseUp: true, Frame: d.closeUp(this),
		Caption: []string{
			"Samples can miss a bad state; bounds cannot. The prover bounds where a whole cell of the set can land. Where that may leave the next set, it tries smaller cells.",
			outcome,
		},
		Clock: func(t float64) string { return fmt.Sprintf("cell %d / %d", min(int(t), len(cells)), len(cells)) },
		Layers: func(t float64) []scene.Layer {
			var open, done [][]scene.Point
			for i, cell := range cells[:min(int(t), len(cells))] {
				if settled[i] {
					done = append(done, cell)
				} else {
					open = append(open, cell)
				}
			}
			key := faint(thisKey)
			if t >= float64(length) && k < len(proof.Steps) && record.Status == learn.Proved {
				key.Fill = scene.Green.Faded(0.2)
			}
			layers := []scene.Layer{
				layer(fmt.Sprintf("Set %d", k), key, this),
				layer("Cell to split", scene.Mark{Fill: scene.Orange.Faded(0.07), Stroke: scene.Orange.Solid(), Width: 1.4}, open...),
				layer("Cell proved", scene.Mark{Fill: scene.Green.Faded(0.4), Stroke: scene.Green.Solid(), Width: 1.4}, done...),
			}
			if proof.Step == k && len(proof.Counterexample) == len(s.Names) {
				layers = append(layers, layer("Counterexample", scene.Mark{Form: scene.Cross, Stroke: scene.Red.Solid(), Width: 3, Size: 8},
					[]scene.Point{s.Place(float64(k), proof.Counterexample)}))
			}
			return layers
		},
	}
	chart := Chart{Title: "Cells by step", X: scene.Axis{Lo: -0.5, Hi: float64(s.Steps) - 0.5}, Y: scene.Axis{Hi: 1}}
	for step, r := range proof.Steps {
		color := scene.Green.Faded(0.55)
		if step == k {
			color = scene.Ink.Solid()
		} else if r.Status != learn.Proved {
			color = scene.Red.Solid()
		}
		chart.Marks = append(chart.Marks, bar(float64(step)-0.42, float64(step)+0.42, 0, float64(r.Cells), color))
		chart.Y.Hi = max(chart.Y.Hi, 1.05*float64(r.Cells))
	}
	slide.Chart = func(float64) Chart { return chart }
	return slide
}

func bar(left, right, bottom, top float64, color scene.Paint) scene.Mark {
	return scene.Mark{Points: []scene.Point{{left, bottom}, {right, bottom}, {right, top}, {left, top}}, Fill: color}
}

// cellOutlines cuts a step's cells with one plane of coefficients, since their
// whole shadows would hide one another. The plane is one that the plot shows
// well, and goes through as many cells as it can.
func (d *Desk) cellOutlines(k int, record learn.StepRecord) (outlines [][]scene.Point, settled []bool) {
	s, axes := d.Scene, record.Axes
	var plane [2]int
	var chosen []learn.Cell
	var through []float64
	best := -1.0
	for a := range axes {
		for b := min(a+1, len(axes)-1); b < len(axes) && (b > a || len(axes) == 1); b++ {
			p, q := s.Place(0, axes[a]), s.Place(1, axes[b])
			area := math.Abs(p[0]*q[1] - p[1]*q[0])
			for _, anchor := range record.Record[max(0, len(record.Record)-32):] {
				at := scene.Between([][]float64{anchor.Lo, anchor.Hi}, 0.499)
				met := slices.DeleteFunc(slices.Clone(record.Record), func(c learn.Cell) bool {
					for j, v := range at {
						if j != a && j != b && (v < c.Lo[j] || v > c.Hi[j]) {
							return true
						}
					}
					return false
				})
				if score := area * float64(len(met)); score > best {
					best, plane, chosen, through = score, [2]int{a, b}, met, at
				}
			}
		}
	}
	for _, cell := range chosen {
		z := &zonotope.Zonotope{Center: slices.Clone(s.Path().States[k])}
		for j, axis := range axes {
			mid, half := through[j], 0.0
			if j == plane[0] || j == plane[1] {
				mid, half = (cell.Lo[j]+cell.Hi[j])/2, (cell.Hi[j]-cell.Lo[j])/2
			}
			generator := make([]float64, len(axis))
			for i, v := range axis {
				z.Center[i], generator[i] = z.Center[i]+mid*v, half*v
			}
			z.Generators = append(z.Generators, generator)
		}
		outlines, settled = append(outlines, s.Shadow(float64(k), z)), append(settled, cell.Settled)
	}
	return outlines, settled
}
