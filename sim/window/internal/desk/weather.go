package desk

import (
	"slices"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
)

// Model is a disturbance model that the user can choose.
type Model int

// The models. Scripted is whatever the script chose, at its own strength.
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
		return d.shown.Disturbance
	default:
		return sim.Uniform{Scale: scale}
	}
}

// weatherOf returns the settings that give a script's model.
func weatherOf(model sim.Disturbance) Weather {
	switch m := model.(type) {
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
	}
	return Weather{Model: Scripted, Scale: 1}
}

// Models lists the models to choose from.
func (d *Desk) Models() []Model {
	models := []Model{Uniform, Corners, Gaussian, Gusts, Constant, Adversary}
	if weatherOf(d.shown.Disturbance).Model == Scripted {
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

// SetStop moves the slider. A script's own model has no scale, so the uniform
// one takes its place.
func (d *Desk) SetStop(stop int) {
	w := Weather{d.Weather.Model, Scales[min(max(stop, 0), len(Scales)-1)], true}
	if w.Model == Scripted {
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
