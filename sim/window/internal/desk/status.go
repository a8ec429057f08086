package desk

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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

	stamp string // the caveat in a few words, for the plot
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
	case d.flaw != nil && (!d.own() || d.shown.Solution.Summary().Level == sim.Untested):
		return Status{Tone: Negative, Headline: "These sets fail their check", Lines: []string{sentence(d.flaw.Error())}}
	case !d.own():
		return Status{Headline: d.Scene.Caption}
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
	status.Caveat, status.stamp = d.caveat(status.Tone)
	return status
}

func (d *Desk) tasklessStatus() Status {
	switch {
	case len(d.Scene.Layers) > 0:
		return Status{Headline: "Sets alone", Lines: []string{"There is no task here, so there is nothing to prove."}}
	case d.Solving() || d.Busy():
		return Status{Tone: Working, Headline: "Running the script"}
	case d.Fault != nil:
		return Status{Tone: Negative, Headline: "The script stopped with an error"}
	case d.Source.Run == nil:
		return Status{Headline: "Nothing is open", Lines: []string{"Choose a scenario from the gallery."}}
	}
	return Status{Headline: "Nothing to show", Lines: []string{"End the script with br.show(…) to see something here."}}
}

// Flawed reports whether the sets on display fail their check.
func (d *Desk) Flawed() bool { return d.flaw != nil }

// caveat names the vehicles on the screen that a guarantee of this tone does not
// speak for. The stamp says it in a few words, if it is about the shown controller.
func (d *Desk) caveat(tone Tone) (caveat, stamp string) {
	racing := d.Racing()
	if tone < Certified || len(racing) == 0 || d.Tour != nil && !d.Tour.Slide.Driving {
		return "", ""
	}
	own, beyond := d.Heat(racing[0]), d.beyond()
	verdict := d.shown.Solution.Verdict
	other := tone == Certified && verdict.Disturbance != d.Disturbance().Name()
	switch {
	case d.Probe != nil && !d.Probe.Inside:
		return "Not covered: your vehicle starts outside the first set.", "Start outside the first set"
	case tone == Proved && beyond:
		return "Not covered: the disturbance shown here is beyond the box.", "Disturbance beyond the proof"
	case own != nil && own.StartsOutside:
		return "Not covered: some vehicles here start outside the first set.", "Starts outside the first set"
	case other:
		if beyond {
			stamp = "Disturbance not certified"
		}
		return "The certificate is for the disturbance " + verdict.Disturbance + ", not the one shown here.", stamp
	case own != nil && own.given && own.Fleet.Failed(math.Inf(1)) > 0:
		return "Not covered: the runs that fail here were supplied by the script.", "Runs not covered"
	case len(racing) > 1:
		return "This covers the " + racing[0].Name + " only, not its rivals.", ""
	}
	return "", ""
}

// beyond reports whether a vehicle on display meets a disturbance outside the box.
func (d *Desk) beyond() bool {
	return slices.ContainsFunc(d.Racing(), func(r *Racer) bool {
		h := d.Heat(r)
		return h != nil && slices.ContainsFunc(h.Fleet.Runs, func(t *sim.Trajectory) bool { return t.OutsideBox })
	})
}

// Stamp returns what must be read together with the plot itself, from the back
// of a room. Its headline is empty if there is nothing.
func (d *Desk) Stamp() Status {
	if d.Stale() {
		return Status{Tone: Outdated, Headline: "OUTDATED: NO GUARANTEE"}
	}
	if d.Probe != nil && d.CanDrop() {
		return d.Answer()
	}
	return Status{Tone: Outdated, Headline: d.Status().stamp}
}

// sentence gives a message a capital and a full stop.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}
