package desk

import (
	"slices"

	"github.com/backreach/backreach/sim"
)

// Tone is the kind of thing that the status says.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Working
	Outdated
	Negative
	Certified
	Proved
)

// Status is what may be said of the scene on display.
type Status struct {
	Tone     Tone
	Headline string
	Caveat   string // what on the screen the headline does not cover
	Lines    []string
}

// Stale reports whether the solution on display is for another task than the
// one on display, or for an earlier version of the script.
func (d *Desk) Stale() bool {
	path := d.Scene.Path()
	return d.changed || path != nil && path.Task != d.Scene.Task()
}

// controller returns the controller that drives, or nil.
func (d *Desk) controller() sim.Controller {
	if d.shown.Controller != nil || d.shown.Solution == nil {
		return d.shown.Controller
	}
	return d.shown.Solution.Controller
}

// own reports whether the solution's verdicts are about the controller that drives.
func (d *Desk) own() bool {
	s := d.shown.Solution
	if s == nil || d.shown.Controller == nil {
		return s != nil
	}
	return s.Networks() != nil && d.shown.Controller == sim.Controller(s.Networks())
}

// Proved reports whether the controller that drives is proved for the task on display.
func (d *Desk) Proved() bool { return !d.Stale() && d.own() && d.shown.Solution.Proved() }

// Status describes the scene on display.
func (d *Desk) Status() Status {
	switch {
	case d.changed && d.Solving():
		return Status{Tone: Outdated, Headline: "Outdated: running the script again",
			Lines: []string{"The faded sets belong to the run before. Nothing is guaranteed yet."}}
	case d.changed:
		return Status{Tone: Outdated, Headline: "Outdated: the script has changed",
			Lines: []string{"This is the last scene that worked. It guarantees nothing about the script as it is now."}}
	case d.Stale() && (d.Solving() || d.grip != nil):
		return Status{Tone: Outdated, Headline: "Outdated: the task has changed",
			Lines: []string{"The faded sets belong to the task before the edit. Nothing is guaranteed until it is solved again."}}
	case d.Stale():
		return Status{Tone: Outdated, Headline: "Outdated: this task is not solved",
			Lines: []string{"The faded sets belong to the task before the edit, and guarantee nothing here. Undo, or edit further."}}
	case d.Scene.Task() == nil:
		return d.tasklessStatus()
	case !d.own():
		return Status{Headline: d.Scene.Caption, Caveat: d.caveat(false)}
	}
	summary := d.shown.Solution.Summary()
	status := Status{Headline: summary.Headline, Lines: summary.Lines}
	switch summary.Level {
	case sim.Proved:
		status.Tone = Proved
	case sim.Certified:
		status.Tone = Certified
	case sim.Uncertified:
		status.Tone = Negative
	default:
		if d.Solving() {
			status.Tone = Working
		}
	}
	status.Caveat = d.caveat(status.Tone == Proved)
	return status
}

func (d *Desk) tasklessStatus() Status {
	switch {
	case len(d.Scene.Layers) > 0:
		return Status{Headline: "Sets alone", Lines: []string{"There is no task here, so there is nothing to prove."}}
	case d.Solving() || d.Busy():
		return Status{Tone: Working, Headline: "Running the script"}
	case d.Source.Run == nil:
		return Status{Headline: "Nothing is open", Lines: []string{"Choose a scenario from the gallery."}}
	}
	return Status{Headline: "Nothing to show", Lines: []string{"End the script with br.show(…) to see something here."}}
}

// caveat names the vehicles on the screen that a proof does not speak for.
func (d *Desk) caveat(proved bool) string {
	if !proved || d.Tour != nil && !d.Tour.Slide.Driving {
		return ""
	}
	racing := d.Racing()
	beyond := slices.ContainsFunc(racing, func(r *Racer) bool {
		h := d.Heat(r)
		return h != nil && slices.ContainsFunc(h.Fleet.Runs, func(t *sim.Trajectory) bool { return t.OutsideBox })
	})
	switch {
	case d.Probe != nil && !d.Probe.Inside:
		return "Not covered: your vehicle starts outside the first set."
	case beyond:
		return "Not covered: the disturbance shown here is beyond the box."
	case len(racing) > 0 && d.Heat(racing[0]) != nil && d.Heat(racing[0]).StartsOutside:
		return "Not covered: some vehicles here start outside the first set."
	case len(racing) > 1:
		return "The proof covers the " + racing[0].Name + " only, not its rivals."
	}
	return ""
}
