package desk

import (
	"context"
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
)

// FleetSize is the number of rollouts of each controller.
const FleetSize = 100

const maxRacers = 7

var racerColors = [maxRacers]scene.Color{scene.Vehicle, scene.Purple, scene.Green, scene.Red, scene.Sky, scene.Grey, scene.Yellow}

// Racer is a controller that can take part in the race.
type Racer struct {
	Name  string
	Color scene.Color
	On    bool
	Err   error // why it cannot run

	scripted     bool // the script named it
	build        func() (sim.Controller, error)
	fleet, probe *Heat
}

// Heat is one controller's runs, with what the plots need of them.
type Heat struct {
	Fleet  *scene.Fleet
	Inputs []Band // for each input, by step
	// Room is the distance to the set's edge by step, as a share of the way from
	// its centre: 1 at the centre, 0 on the edge, and negative outside.
	Room          Band
	StartsOutside bool

	given bool // the script made the runs
}

// Band holds, for each step, the first run's value and the range over all runs.
type Band struct{ First, Lo, Hi []float64 }

func (b *Band) add(run, k int, v float64) {
	if run == 0 {
		b.First = append(b.First, v)
	}
	if k == len(b.Lo) {
		b.Lo, b.Hi = append(b.Lo, v), append(b.Hi, v)
	}
	b.Lo[k], b.Hi[k] = min(b.Lo[k], v), max(b.Hi[k], v)
}

// Racing returns the racers that are switched on. The tour has only the first.
func (d *Desk) Racing() (racers []*Racer) {
	for i, r := range d.Racers {
		if r.On && (i == 0 || d.Tour == nil) {
			racers = append(racers, r)
		}
	}
	return racers
}

// Heat returns a racer's runs on display: from the dropped vehicle if there is
// one, and otherwise from all over the first set. It is nil until they are ready.
func (d *Desk) Heat(r *Racer) *Heat {
	if d.Probe != nil {
		return r.probe
	}
	return r.fleet
}

// Enter switches a rival on or off.
func (d *Desk) Enter(i int) {
	if i > 0 && i < len(d.Racers) {
		d.Racers[i].On = !d.Racers[i].On
		d.race()
		d.Play.Restart()
	}
}

// Rematch switches all rivals on or, if any is on already, off.
func (d *Desk) Rematch() {
	on := len(d.Racing()) == 1
	for i, r := range d.Racers {
		r.On = on || i == 0
	}
	d.race()
	d.Play.Restart()
}

// lineUp finds the racers of a new show. Rivals keep their switches by name.
func (d *Desk) lineUp() {
	for _, r := range d.Racers[min(1, len(d.Racers)):] {
		if r.On != r.scripted {
			d.entered[r.Name] = r.On
		} else {
			delete(d.entered, r.Name)
		}
	}
	if !d.Weather.chosen || !slices.Contains(d.Models(), d.Weather.Model) {
		d.Weather = d.scripted()
	}
	d.Racers = nil
	add := func(name string, scripted bool, build func() (sim.Controller, error)) {
		known := slices.ContainsFunc(d.Racers, func(r *Racer) bool { return r.Name == name })
		if n := len(d.Racers); n < maxRacers && (scripted || !known) {
			on, chosen := d.entered[name]
			on = n == 0 || on || scripted && !chosen
			d.Racers = append(d.Racers, &Racer{Name: name, Color: racerColors[n], On: on, scripted: scripted, build: build})
		}
	}
	if first := d.controller(); first != nil {
		given := []sim.Controller{first}
		if d.shown.Solution != nil {
			given = append(given, d.shown.Solution.Rivals...)
		}
		for _, c := range given {
			add(c.Name(), true, func() (sim.Controller, error) { return c, nil })
		}
		for _, b := range baselines {
			add(b.name, false, func() (sim.Controller, error) { return b.build(first.Sets()) })
		}
	}
	d.locate()
	d.race()
}

// race runs every racer that is on, on the same starts and disturbances.
func (d *Desk) race() {
	options := sim.RolloutOptions{Disturbance: d.Disturbance(), Count: FleetSize, Seed: d.options.Seed}
	var given []*sim.Trajectory
	if !d.Weather.chosen && !slices.ContainsFunc(d.Racers[min(1, len(d.Racers)):], func(r *Racer) bool { return r.On }) {
		given = d.shown.Rollouts
	}
	d.runHeats(fleetJob, options, given, func(r *Racer) **Heat { return &r.fleet })
	d.runProbe()
	d.rescore()
}

// runHeats fills one slot of each racer in the background, the first racer's
// from the given runs if there are any.
func (d *Desk) runHeats(kind jobKind, options sim.RolloutOptions, given []*sim.Trajectory, slot func(*Racer) **Heat) {
	var entrants []*Racer
	for i, r := range d.Racers {
		if r.On {
			entrants = append(entrants, r)
		}
		if i > 0 { // counts from another disturbance must not be compared
			*slot(r) = nil
		}
	}
	d.redraw()
	if len(entrants) == 0 {
		d.jobs.cancel(kind)
		return
	}
	built := d.Scene
	d.start(kind, func(ctx context.Context, post poster) error {
		for i, r := range entrants {
			runs := given
			c, err := r.build()
			if err == nil && (i > 0 || len(runs) == 0) {
				runs, err = sim.Rollouts(ctx, c, options)
			}
			var heat *Heat
			if err == nil {
				heat = newHeat(ctx, built.NewFleet(r.Color, runs), built.Sets())
				heat.given = i == 0 && len(given) > 0
			}
			post(func() {
				*slot(r), r.Err = heat, err
				if err != nil && r.scripted {
					d.fail(err)
				} else if err != nil {
					d.notify("The " + r.Name + " controller cannot run here: " + err.Error())
				}
				d.redraw()
			})
		}
		return nil
	})
}

func newHeat(ctx context.Context, fleet *scene.Fleet, sets *reach.Sets) *Heat {
	system := sets.Path.Task.System
	h := &Heat{Fleet: fleet, Inputs: make([]Band, len(system.Inputs))}
	x := make([]float64, len(system.States))
	for k := 0; k <= sets.Steps() && ctx.Err() == nil; k++ {
		set := sets.At(k).Locator()
		for i, run := range fleet.Runs {
			if k >= len(run.States) {
				continue
			}
			room := max(1-set.Gauge(beside(x, run.States[k], sets, k)), -math.MaxFloat32)
			h.Room.add(i, k, room)
			h.StartsOutside = h.StartsOutside || k == 0 && room < -1e-9
			if k < len(run.Inputs) {
				for j, u := range run.Inputs[k] {
					h.Inputs[j].add(i, k, u)
				}
			}
		}
	}
	return h
}

// beside writes to dst the state x, turned by whole periods to lie next to set k.
func beside(dst, x []float64, sets *reach.Sets, k int) []float64 {
	centre := sets.Path.States[k]
	sets.Path.Task.System.Deviation(dst, x, centre)
	for i := range dst {
		dst[i] += centre[i]
	}
	return dst
}
