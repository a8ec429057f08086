package plan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backreach/backreach/reach"
)

// draft is a guess at a path, which need not obey the dynamics.
type draft struct{ states, inputs [][]float64 }

// goal returns the part of the target that lies in the domain, with each side
// that the target sets drawn in to a share of its width. States that the target
// leaves free are free.
func goal(task *reach.Task, share float64) reach.Box {
	start := task.Start.Center()
	box := task.Near(task.Target, start)
	for i := range start {
		if math.IsInf(box.Lo[i], 0) && math.IsInf(box.Hi[i], 0) {
			continue
		}
		if period := task.System.Period(i); period > 0 && task.Domain.Hi[i]-task.Domain.Lo[i] < period {
			// The path cannot wrap, so the target's copy must be the one in the domain.
			middle := slices.Clone(start)
			middle[i] = task.Near(task.Domain, start).Center()[i]
			near := task.Near(task.Target, middle)
			box.Lo[i], box.Hi[i] = near.Lo[i], near.Hi[i]
		}
		domain := task.Near(task.Domain, start)
		lo, hi := max(box.Lo[i], domain.Lo[i]), min(box.Hi[i], domain.Hi[i])
		box.Lo[i], box.Hi[i] = lo+(1-share)*(hi-lo)/2, hi-(1-share)*(hi-lo)/2
	}
	return box
}

// finish extends d by so many steps in a straight line to the middle of the target.
func (d draft) finish(task *reach.Task, steps int) draft {
	from := d.states[len(d.states)-1]
	near := task.Near(goal(task, 0.01), from)
	to := slices.Clone(from)
	for i := range to {
		to[i] = min(near.Hi[i], max(near.Lo[i], to[i]))
	}
	for k := 1; k <= steps; k++ {
		d.states = append(d.states, blend(from, to, float64(k)/float64(steps)))
		d.inputs = append(d.inputs, task.Limits.Center())
	}
	return d
}

// shake adds slow random waves to the inputs. It breaks the symmetry of a
// machine at rest, which may have no first-order way to move sideways.
func (d draft) shake(task *reach.Task, random *rand.Rand, size float64) draft {
	inputs := make([][]float64, len(d.inputs))
	for k := range inputs {
		inputs[k] = slices.Clone(d.inputs[k])
	}
	for i, radius := range task.Limits.Radius() {
		phase, turns := 2*math.Pi*random.Float64(), 3*random.Float64()
		for k, u := range inputs {
			u[i] += size * radius * math.Sin(phase+2*math.Pi*turns*float64(k)/float64(len(inputs)))
		}
	}
	return draft{d.states, inputs}
}

// retime stretches or squeezes d to so many steps.
func (d draft) retime(steps int) draft {
	var out draft
	last := len(d.inputs)
	for k := range steps + 1 {
		at := float64(k*last) / float64(steps)
		whole := min(int(at), last-1)
		out.states = append(out.states, blend(d.states[whole], d.states[whole+1], at-float64(whole)))
		out.inputs = append(out.inputs, d.inputs[whole])
	}
	out.inputs = out.inputs[:steps]
	return out
}

func blend(a, b []float64, share float64) []float64 {
	x := make([]float64, len(a))
	for i := range x {
		x[i] = a[i] + share*(b[i]-a[i])
	}
	return x
}
