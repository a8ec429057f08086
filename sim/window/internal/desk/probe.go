package desk

import (
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
)

// Probe is a vehicle dropped by hand, as a start at step 0.
type Probe struct {
	State []float64
	Held  bool // the button is still down

	Inside   bool          // it is in the first set
	InShadow bool          // its plotted point is in that set's shadow
	Gauge    float64       // 0 at the set's centre and 1 on its edge
	Later    int           // the first later set that holds it, or 0
	Slice    []scene.Point // the first set where the hidden states are the vehicle's
}

// CanDrop reports whether there is a controller to drive a dropped vehicle.
func (d *Desk) CanDrop() bool { return len(d.Racers) > 0 && d.Tour == nil }

// Drop puts a vehicle at a point of the plot, and holds it until [Desk.LetGo].
// Hidden states keep their last values, at first those of the path.
func (d *Desk) Drop(at scene.Point) {
	if !d.CanDrop() {
		return
	}
	state := d.Scene.Path().States[0]
	if d.Probe != nil {
		state = d.Probe.State
	}
	d.Probe = &Probe{State: state, Held: true}
	for _, r := range d.Racers {
		r.probe = nil
	}
	d.put(at)
}

func (d *Desk) put(at scene.Point) {
	state := slices.Clone(d.Probe.State)
	for axis, i := range d.Scene.View {
		if i != scene.Time {
			state[i] = at[axis]
		}
	}
	d.setProbe(state)
}

// Aim turns the held vehicle toward a point or, if it has no heading, moves it there.
func (d *Desk) Aim(at scene.Point) {
	if d.Probe == nil {
		return
	}
	heading, radians := d.Scene.Heading()
	if radians == 0 {
		d.put(at)
		return
	}
	d.SetState(heading, d.bearing(d.Probe.State, at, d.Scene.Path().States[0][heading]))
}

// bearing returns the heading from a state to a point, within half a turn of near.
func (d *Desk) bearing(state []float64, to scene.Point, near float64) float64 {
	heading, radians := d.Scene.Heading()
	if domain := d.Scene.Task().Domain; !math.IsInf(domain.Hi[heading]-domain.Lo[heading], 0) && !d.periodic(heading) {
		near = (domain.Lo[heading] + domain.Hi[heading]) / 2
	}
	from := d.Scene.Place(0, state)
	return near + math.Remainder(math.Atan2(to[1]-from[1], to[0]-from[0])-near*radians, 2*math.Pi)/radians
}

func (d *Desk) periodic(state int) bool {
	periods := d.Scene.Task().System.Periods
	return state < len(periods) && periods[state] > 0
}

// SetState changes one state of the dropped vehicle.
func (d *Desk) SetState(i int, value float64) {
	if d.Probe != nil {
		state := slices.Clone(d.Probe.State)
		state[i] = value
		d.setProbe(state)
	}
}

func (d *Desk) setProbe(state []float64) {
	d.Probe.State, d.Play.Time = state, 0
	d.locate()
	d.runProbe()
}

// Hold stops time while a control changes the dropped vehicle.
func (d *Desk) Hold() {
	if d.Probe != nil {
		d.Probe.Held = true
	}
}

// LetGo releases the dropped vehicle, which then drives.
func (d *Desk) LetGo() {
	if d.Probe != nil && d.Probe.Held {
		d.Probe.Held = false
		d.Play.Restart()
		d.redraw()
	}
}

// PickUp removes the dropped vehicle.
func (d *Desk) PickUp() {
	d.Probe = nil
	d.jobs.cancel(probeJob)
	d.redraw()
}

// Hidden lists the states that are not plotted, the heading first.
func (d *Desk) Hidden() (states []int) {
	heading, radians := d.Scene.Heading()
	if radians != 0 {
		states = append(states, heading)
	}
	for i := range d.Scene.Names {
		if !slices.Contains(d.Scene.View[:], i) && !slices.Contains(states, i) {
			states = append(states, i)
		}
	}
	return states
}

// Range returns the values to offer for a hidden state: well past the first set.
func (d *Desk) Range(state int) scene.Axis {
	hull, domain := d.Scene.Sets().Hull(0), d.Scene.Task().Domain
	width := hull.Hi[state] - hull.Lo[state]
	a := scene.Axis{Name: d.Scene.Names[state], Lo: hull.Lo[state] - width, Hi: hull.Hi[state] + width}
	if !d.periodic(state) {
		a.Lo, a.Hi = max(a.Lo, domain.Lo[state]), min(a.Hi, domain.Hi[state])
	}
	return a
}

// locate finds how the dropped vehicle stands to the sets.
func (d *Desk) locate() {
	p, sets := d.Probe, d.Scene.Sets()
	if p == nil {
		return
	}
	if sets == nil {
		*p = Probe{State: p.State, Gauge: math.Inf(1)}
		return
	}
	first, view := sets.At(0), d.Scene.View
	x := beside(make([]float64, len(p.State)), p.State, sets, 0)
	p.Gauge, p.Inside, p.Later, p.Slice = first.Gauge(x), sets.Contains(0, p.State), 0, nil
	if view[0] == scene.Time {
		p.InShadow = math.Abs(x[view[1]]-first.Center[view[1]]) <= first.Radius()[view[1]]
	} else {
		p.InShadow = first.Project(view[0], view[1]).Contains([]float64{x[view[0]], x[view[1]]})
		p.Slice = first.Slice(view[0], view[1], x)
	}
	for k := 1; k <= sets.Steps() && !p.Inside && p.Later == 0; k++ {
		if sets.Contains(k, p.State) {
			p.Later = k
		}
	}
}

func (d *Desk) runProbe() {
	if d.Probe != nil {
		options := sim.RolloutOptions{From: d.Probe.State, Disturbance: d.Disturbance(), Count: 1, Seed: d.options.Seed}
		d.runHeats(probeJob, options, nil, func(r *Racer) **Heat { return &r.probe })
	}
}

// Answer says what is known of the dropped vehicle before it moves.
func (d *Desk) Answer() Status {
	p := d.Probe
	if d.Stale() || d.Scene.Sets() == nil {
		return Status{Tone: Outdated, Headline: "No valid set to compare with"}
	}
	set := "the first set"
	if d.Proved() {
		set = "the proved set"
	}
	switch {
	case p.Inside && d.Proved() && d.beyond():
		return Status{Tone: Outdated, Headline: "Inside, but disturbed beyond the proof",
			Lines: []string{"It may still arrive, but nothing promises that."}}
	case p.Inside && d.Proved():
		return Status{Tone: Proved, Headline: "Inside " + set,
			Lines: []string{"The " + d.Racers[0].Name + " takes it safely to the target under any disturbance in the box."}}
	case p.Inside:
		return Status{Headline: "Inside " + set, Lines: []string{"But this controller has no proof, so it may still fail."}}
	}
	why := "It may still arrive, but nothing promises that."
	switch {
	case !d.Scene.Task().Safe(0, p.State):
		why = "It starts in an obstacle or outside the domain."
	case p.InShadow && len(d.Hidden()) > 0:
		why = "It is in the set's shadow, but not in the slice at " + d.sliceName() + "."
	case p.Later > 0:
		why = fmt.Sprintf("It lies in the set of step %d, but the controller starts at step 0.", p.Later)
	}
	return Status{Tone: Negative, Headline: "Outside " + set, Lines: []string{why}}
}

// sliceName says where the slice is cut, as in "this heading".
func (d *Desk) sliceName() string {
	if hidden := d.Hidden(); len(hidden) == 1 {
		return "this " + d.Scene.Names[hidden[0]]
	}
	return "its other states"
}
