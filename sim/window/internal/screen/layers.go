package screen

import (
	"math"
	"slices"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// Layers of the window's own.
const (
	layerFirst = "first"
	layerSlice = "slice"
)

// solved lists the layers that come from a solution, and so can be outdated.
var solved = []string{scene.LayerSets, scene.LayerPath}

// driving reports whether vehicles are on display. They are not while the
// solution is outdated: they would seem to vouch for it.
func (s *Screen) driving() bool {
	d := s.Desk
	return d.Scene.Task() != nil && !d.Stale() && (d.Tour == nil || d.Tour.Slide.Driving)
}

// fleets returns what drives, the shown controller's last so that it is on top.
func (s *Screen) fleets() (fleets []*scene.Fleet) {
	d := s.Desk
	if !s.driving() {
		return nil
	}
	for _, r := range slices.Backward(d.Racing()) {
		if heat := d.Heat(r); heat != nil {
			fleets = append(fleets, heat.Fleet)
		}
	}
	return fleets
}

// thinned keeps a race to about one fleet's worth of vehicles. All runs still count.
func thinned(f *scene.Fleet, fleets int) *scene.Fleet {
	few := *f
	few.Runs = f.Runs[:min(len(f.Runs), desk.FleetSize/fleets)]
	return &few
}

// stillLayers returns what the plot shows that does not move, bottom first.
func (s *Screen) stillLayers() (layers []scene.Layer) {
	d := s.Desk
	for _, l := range d.Scene.Layers {
		if l.Name == scene.LayerPath {
			layers = append(layers, s.runLayers()...)
		}
		own := slices.Contains(solved, l.Name) || l.Name == scene.LayerShapes
		if own && d.Tour != nil && !slices.Contains(d.Tour.Slide.Keep, l.Name) && !d.Stale() {
			continue
		}
		if own && d.Stale() {
			l.Marks, l.Key = greyed(l.Marks), greyed([]scene.Mark{l.Key})[0]
		}
		layers = append(layers, l)
	}
	return layers
}

// runLayers returns the trails and, under a dropped vehicle, the first set.
func (s *Screen) runLayers() (layers []scene.Layer) {
	d := s.Desk
	if sets := d.Scene.Sets(); d.Probe != nil && sets != nil && !d.Stale() {
		shadow := scene.Mark{Stroke: scene.Blue.Solid(), Width: 2, Dashed: true, Points: d.Scene.Shadow(0, sets.At(0))}
		slice := scene.Mark{Fill: scene.Purple.Faded(0.35), Stroke: scene.Purple.Solid(), Width: 2.5, Points: d.Probe.Slice}
		if len(d.Hidden()) == 0 || d.Scene.View[0] == scene.Time {
			slice.Points = shadow.Points
			layers = append(layers, scene.Layer{Name: layerFirst, Label: "First set", Key: slice, Marks: []scene.Mark{slice}})
		} else {
			layers = append(layers,
				scene.Layer{Name: layerFirst, Label: "First set", Key: shadow, Marks: []scene.Mark{shadow}},
				scene.Layer{Name: layerSlice, Label: "Its slice here", Key: slice, Marks: []scene.Mark{slice}})
		}
	}
	if len(d.Racers) > 0 && s.driving() {
		trails := scene.Layer{Name: scene.LayerRollouts, Label: "Rollouts", Key: scene.Mark{Form: scene.Trace, Stroke: scene.Vehicle.Solid(), Width: 2}}
		fleets := s.fleets()
		for _, f := range fleets {
			trails.Marks = append(trails.Marks, d.Scene.Trails(thinned(f, len(fleets)))...)
		}
		layers = append(layers, trails)
	}
	return layers
}

// movingLayers returns what the plot shows at time t, over the still layers.
func (s *Screen) movingLayers(t float64) (layers []scene.Layer) {
	d := s.Desk
	switch {
	case d.Scene.Task() == nil:
		return nil
	case d.Stale():
		return d.Scene.Backdrop(t)[:1] // the obstacles are not outdated
	case !s.driving():
		return d.Tour.Slide.Layers(t)
	}
	layers = d.Scene.Backdrop(t)
	if d.Flawed() {
		layers = slices.DeleteFunc(layers, func(l scene.Layer) bool { return l.Name == scene.LayerBoxes })
	}
	if d.Probe != nil && t == 0 { // the first set is there already, with its slice
		for i := 1; i < len(layers); i++ {
			layers[i].Marks = nil
		}
	}
	failures := scene.Layer{Name: scene.LayerFailures, Key: scene.Mark{Form: scene.Cross, Stroke: scene.Red.Solid(), Width: 2.4, Size: 5}}
	racing := d.Racing()
	if len(racing) > 1 {
		failures.Key.Stroke = scene.Ink.Solid()
	} else if len(racing) == 0 {
		layers = append(layers, s.vehicleLayer("Vehicle", d.Scene.Fleet, t))
	}
	for _, r := range slices.Backward(racing) {
		label, fleet := r.Name, &scene.Fleet{Color: r.Color}
		if len(racing) == 1 {
			label = "Vehicles"
		}
		if heat := d.Heat(r); heat != nil {
			fleet = heat.Fleet
		}
		layers = append(layers, s.vehicleLayer(label, thinned(fleet, len(racing)), t))
		crosses := d.Scene.Failures(fleet, t)
		if len(racing) > 1 && crosses != nil { // red may be a rival's colour
			crosses[len(crosses)-1].Stroke = r.Color.Solid()
		}
		if failures.Marks = append(failures.Marks, crosses...); fleet.Failed(math.Inf(1)) > 0 {
			failures.Label = "Failures"
		}
	}
	return append(layers, failures)
}

func (s *Screen) vehicleLayer(label string, f *scene.Fleet, t float64) scene.Layer {
	return scene.Layer{Name: scene.LayerVehicles, Label: label, Marks: s.Desk.Scene.Vehicles(f, t),
		Key: scene.Mark{Form: scene.Dots, Fill: f.Color.Solid(), Stroke: scene.Black.Faded(0.8), Width: 1, Size: 6}}
}

// key identifies a layer's switch.
func key(l scene.Layer) string {
	if l.Name == scene.LayerShapes || l.Name == scene.LayerVehicles {
		return l.Name + l.Label
	}
	return l.Name
}

func (s *Screen) toggle(l scene.Layer) {
	s.hidden[key(l)] = !s.hidden[key(l)]
	s.plot.key = plotKey{}
}

func (s *Screen) paintLayers(layers []scene.Layer) {
	for _, l := range layers {
		if !s.hidden[key(l)] {
			s.paintMarks(&s.plot.mapping, l.Marks)
		}
	}
}

// paintSelection draws the edited item's outline and handles.
func (s *Screen) paintSelection() {
	d := s.Desk
	outline := d.Outline(d.Selected)
	if outline == nil {
		return
	}
	marks := []scene.Mark{{Points: outline, Stroke: scene.Vehicle.Solid(), Width: 3}}
	if len(outline) == 1 {
		marks[0].Form, marks[0].Size = scene.Dots, 9
	}
	handle := scene.Mark{Form: scene.Dots, Fill: scene.Paper.Solid(), Stroke: scene.Ink.Solid(), Width: 2, Size: 5}
	for _, h := range d.Handles(d.Selected) {
		if handle.Points = append(handle.Points, h.At); h.Turn {
			from := d.Scene.Place(0, d.Scene.Task().Start.Center())
			marks = append(marks, scene.Mark{Form: scene.Trace, Points: []scene.Point{from, h.At}, Stroke: scene.Ink.Solid(), Width: 2})
		}
	}
	s.paintMarks(&s.plot.mapping, append(marks, handle))
}
