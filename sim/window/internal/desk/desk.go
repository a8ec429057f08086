// Package desk is the logic behind the window's controls: what is shown, what
// runs in the background, and what may be claimed of it. It draws nothing.
//
// A [Desk] belongs to one goroutine and none of its methods blocks, Close
// aside. All that may be slow, or may call a script, runs as a job. A job hands
// its results back as closures, which [Desk.Update] runs unless a newer job of
// the same kind has begun.
//
// What is claimed always follows from what is displayed: the scene and the
// solution it was built from change together, and [Desk.Status] calls that
// solution outdated from the moment the task or the script differs from it.
package desk

import (
	"context"
	"time"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
)

// Options configure a desk.
type Options struct {
	Seed uint64
	Out  string // the folder for edited scenarios
	// Solve stands in for sim.Solve.
	Solve func(context.Context, *reach.Task, sim.SolveOptions) (*sim.Solution, error)
}

// Desk is the state of a window. Its fields are for reading.
type Desk struct {
	Source scene.Source
	Scene  *scene.Scene // never nil
	Frame  [2]scene.Axis
	Play   Playback

	Racers  []*Racer // the shown controller, then its rivals
	Weather Weather
	Probe   *Probe // the vehicle dropped by hand, or nil
	Tour    *Tour  // nil unless the tour is on
	// Selected is what the editor holds.
	Selected Item

	Fault    *scene.Fault // what went wrong last, until it is mended or dismissed
	Notice   string       // a passing message
	Progress reach.Progress
	Output   []string // the last lines that the script printed

	// Version changes whenever anything but time does, and Picture whenever
	// the still part of the plot does.
	Version, Picture int

	options Options
	jobs    jobs
	shown   scene.Show
	flaw    error           // why the sets on display are not valid
	view    [2]int          // the user's choice of axes, or zero
	moved   bool            // the user has set the frame
	entered map[string]bool // rivals that the user has switched, by name

	script
	editor
	noticeLeft time.Duration
}

// New returns an empty desk.
func New(options Options) *Desk {
	if options.Solve == nil {
		options.Solve = sim.Solve
	}
	d := &Desk{options: options}
	d.reset()
	return d
}

func (d *Desk) reset() {
	d.jobs.cancelAll()
	d.script, d.editor = script{}, editor{}
	d.Play, d.Weather = Playback{Playing: true, Loop: true}, Weather{Scale: 1}
	d.Racers, d.Probe, d.Tour, d.Selected = nil, nil, nil, Item{}
	d.Fault, d.Notice, d.Output, d.Progress = nil, "", nil, reach.Progress{}
	d.view, d.moved, d.entered = [2]int{}, false, map[string]bool{}
	d.display(scene.Show{}, scene.Build(scene.Show{}))
}

// Close stops all jobs. It waits a moment for them, but not for one that hangs.
func (d *Desk) Close() {
	d.jobs.cancelAll()
	d.jobs.wait(2 * time.Second)
}

// Update takes in what the jobs have done, and lets time pass.
func (d *Desk) Update(elapsed time.Duration) {
	if d.jobs.deliver() {
		d.Version++
	}
	if !d.holding() {
		d.Play.advance(elapsed.Seconds())
	}
	if d.noticeLeft -= elapsed; d.Notice != "" && d.noticeLeft <= 0 {
		d.Notice = ""
		d.Version++
	}
}

// holding reports whether the hand is on something, which stops time.
func (d *Desk) holding() bool { return d.grip != nil || d.Probe != nil && d.Probe.Held }

// Solving reports whether a script or a solver is at work.
func (d *Desk) Solving() bool { return d.jobs.running(solveJob) }

// Busy reports whether anything on display is about to change by itself.
func (d *Desk) Busy() bool {
	for kind := range watchJob {
		if d.jobs.running(kind) {
			return true
		}
	}
	return false
}

// Solution returns the solution on display, which may be outdated, or nil.
func (d *Desk) Solution() *sim.Solution { return d.shown.Solution }

// Dismiss hides the fault. It does not make anything valid again.
func (d *Desk) Dismiss() {
	d.Fault = nil
	d.Version++
}

func (d *Desk) notify(text string) {
	d.Notice, d.noticeLeft = text, 7*time.Second
	d.Version++
}

func (d *Desk) redraw() {
	d.Version++
	d.Picture++
}

// present builds a show's scene in the background, and then displays it.
// Until then the old scene stays, and so does what is said of it.
func (d *Desk) present(show scene.Show, then func()) {
	known, flaw := d.Scene.Sets(), d.flaw
	d.start(sceneJob, func(ctx context.Context, post poster) error {
		bare := show
		bare.Rollouts = nil // the racers draw these
		built := scene.Build(bare)
		// Sets may come from a file, so nothing is said of them on trust.
		switch sets := built.Sets(); {
		case sets == nil || show.Solution != nil && show.Solution.Sets == sets && show.Solution.Proved():
			flaw = nil
		case sets != known:
			flaw = sets.Check(ctx)
		}
		post(func() {
			if then != nil {
				then()
			}
			d.flaw = flaw
			d.display(show, built)
		})
		return nil
	})
}

func (d *Desk) display(show scene.Show, built *scene.Scene) {
	before := d.Scene
	d.shown, d.Scene = show, built
	if before == nil || !sameNames(before, built) {
		d.view, d.moved, d.Probe, d.Selected = [2]int{}, false, nil, Item{}
	}
	if built.Sets() == nil {
		d.flaw = nil
	}
	d.project()
	if built.Fleet != nil && built.Fleet.Err != nil {
		d.fail(built.Fleet.Err)
	}
	if d.Tour != nil {
		d.Tour.verdict = nil
		d.retour()
	} else {
		d.Play.fit(built.Steps, built.Dt)
	}
	if before == nil || before.Sets() != built.Sets() && d.Tour == nil {
		d.Play.Time = 0
	}
	d.lineUp()
}

// project puts the task being edited, and the chosen axes, into the scene.
func (d *Desk) project() {
	view := d.view
	if view == [2]int{} {
		view = d.Scene.View
	}
	if view != d.Scene.View || d.draft != nil && d.draft != d.Scene.Task() {
		d.Scene = d.Scene.With(d.draft, view)
	}
	if !d.moved && d.draft == nil {
		d.Fit()
	}
	d.redraw()
}

// writerFunc lets a function receive what a script prints.
type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}
