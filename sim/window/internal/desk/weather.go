package desk

import (
	"math"
	"slices"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
)

// Model is a disturbance model that the user can choose.
type Model int

// The models. Scripted is whatever else the script chose.
const (
	Uniform Model = iota
	Corners
	Gaussian
	Gusts
	Constant
	Adversary
	Scripted
)

func (m Model) String() string {
	return [...]string{"uniform", "corners", "gaussian", "gusts", "constant", "adversary", "script's"}[m]
}

// Scales are the stops of the disturbance slider, in multiples of the task's box.
var Scales = []float64{0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100}

// Weather is the disturbance that the vehicles on display meet.
type Weather struct {
	Model  Model
	Scale  float64
	chosen bool // by the user, so a new show leaves it alone
}

// Disturbance returns the model in use.
func (d *Desk) Disturbance() sim.Disturbance {
	switch scale := d.Weather.Scale; d.Weather.Model {
	case Corners:
		return disturbance.Corners{Scale: scale}
	case Gaussian:
		return disturbance.Gaussian{Scale: scale}
	case Gusts:
		return disturbance.Gusts{Scale: scale}
	case Constant:
		return disturbance.Constant{Scale: scale}
	case Adversary:
		return disturbance.Adversary{Scale: scale}
	case Scripted:
		if _, at := d.dial(); at != nil {
			return at(scale)
		}
		return d.shown.Disturbance
	default:
		return sim.Uniform{Scale: scale}
	}
}

// scripted returns the settings that give the script's model.
func (d *Desk) scripted() Weather {
	switch m := d.shown.Disturbance.(type) {
	case nil:
		return Weather{Scale: 1}
	case disturbance.None:
		return Weather{}
	case sim.Uniform:
		return Weather{Scale: m.Scale}
	case disturbance.Corners:
		return Weather{Model: Corners, Scale: m.Scale}
	case disturbance.Adversary:
		return Weather{Model: Adversary, Scale: m.Scale}
	case disturbance.Gusts:
		if m.Size == nil && m.Chance == 0 && m.Length == 0 {
			return Weather{Model: Gusts, Scale: m.Scale}
		}
	}
	scale, _ := d.dial()
	return Weather{Model: Scripted, Scale: scale}
}

// dial returns the strength of the script's model, in multiples of the box,
// and the model at any other strength. That is nil if it has none, as when it
// is written in Lua or pushes a state that the box does not.
func (d *Desk) dial() (scale float64, at func(scale float64) sim.Disturbance) {
	var vector []float64
	var with func(vector []float64, scale float64) sim.Disturbance
	switch m := d.shown.Disturbance.(type) {
	case disturbance.Constant:
		vector, scale = m.Value, m.Scale
		with = func(v []float64, s float64) sim.Disturbance { return disturbance.Constant{Value: v, Scale: s} }
	case disturbance.Gaussian:
		vector, scale = m.Sigma, m.Scale
		with = func(v []float64, s float64) sim.Disturbance { return disturbance.Gaussian{Sigma: v, Scale: s} }
	case disturbance.Gusts:
		vector, scale = m.Size, m.Scale
		with = func(v []float64, s float64) sim.Disturbance {
			return disturbance.Gusts{Size: v, Scale: s, Chance: m.Chance, Length: m.Length}
		}
	}
	task := d.Scene.Task()
	if with != nil && vector == nil {
		return scale, func(s float64) sim.Disturbance { return with(nil, s) }
	}
	if with == nil || task == nil || len(vector) != len(task.Disturbance) {
		return 1, nil
	}
	shares, peak := make([]float64, len(vector)), 0.0
	for i, v := range vector {
		if v != 0 {
			shares[i] = v / task.Disturbance[i]
			peak = max(peak, math.Abs(shares[i]))
		}
	}
	if !(peak > 0) || math.IsInf(peak, 0) {
		return 1, nil
	}
	return peak, func(s float64) sim.Disturbance {
		scaled := make([]float64, len(shares))
		for i, share := range shares {
			scaled[i] = share / peak * s * task.Disturbance[i] // at 1, exactly the box's edge
		}
		return with(scaled, s)
	}
}

// Scalable reports whether the slider applies to the model in use.
func (d *Desk) Scalable() bool {
	_, at := d.dial()
	return d.Weather.Model != Scripted || at != nil
}

// Models lists the models to choose from.
func (d *Desk) Models() []Model {
	models := []Model{Uniform, Corners, Gaussian, Gusts, Constant, Adversary}
	if d.scripted().Model == Scripted {
		models = append(models, Scripted)
	}
	return models
}

// SetModel switches the disturbance model.
func (d *Desk) SetModel(m Model) {
	if slices.Contains(d.Models(), m) {
		d.setWeather(Weather{m, d.Weather.Scale, true})
	}
}

// NextModel switches to the model after the present one.
func (d *Desk) NextModel() {
	models := d.Models()
	d.SetModel(models[(slices.Index(models, d.Weather.Model)+1)%len(models)])
}

// Stop returns the first of [Scales] that is at least the present scale.
func (d *Desk) Stop() int {
	stop, _ := slices.BinarySearch(Scales, d.Weather.Scale)
	return min(stop, len(Scales)-1)
}

// Strengthen moves the slider to the next stop above, or the one below.
func (d *Desk) Strengthen(up bool) {
	switch stop := d.Stop(); {
	case !up:
		d.SetStop(stop - 1)
	case Scales[stop] > d.Weather.Scale:
		d.SetStop(stop)
	default:
		d.SetStop(stop + 1)
	}
}

// SetStop moves the slider. If the model has no scale, the uniform one takes
// its place.
func (d *Desk) SetStop(stop int) {
	w := Weather{d.Weather.Model, Scales[min(max(stop, 0), len(Scales)-1)], true}
	if !d.Scalable() {
		w.Model = Uniform
	}
	d.setWeather(w)
}

func (d *Desk) setWeather(w Weather) {
	if w != d.Weather {
		d.Weather = w
		d.race()
	}
}
