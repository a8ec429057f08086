package scene

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/reach/zonotope"
)

// How each layer looks.
var (
	wallKey    = Mark{Fill: Wall.Solid()}
	partialKey = Mark{Fill: Wall.Faded(0.12), Stroke: Wall.Faded(0.7), Width: 1, Dashed: true}
	targetKey  = Mark{Fill: Green.Faded(0.2), Stroke: Green.Solid(), Width: 2}
	startKey   = Mark{Fill: Ink.Faded(0.06), Stroke: Ink.Solid(), Width: 1.5}
	setKey     = Mark{Fill: Blue.Faded(0.14), Stroke: Blue.Faded(0.5), Width: 1}
	currentKey = Mark{Fill: Blue.Faded(0.26), Stroke: Blue.Solid(), Width: 3}
	boxKey     = Mark{Stroke: Purple.Solid(), Width: 1.6, Dashed: true}
	pathKey    = Mark{Form: Trace, Stroke: Ink.Solid(), Width: 1.8, Dashed: true}
	rolloutKey = Mark{Form: Trace, Stroke: Vehicle.Solid(), Width: 2}
	failureKey = Mark{Form: Cross, Stroke: Red.Solid(), Width: 2.4, Size: 5}
)

func (s *Scene) taskLayers() []Layer {
	layers := []Layer{s.domainLayer()}
	if s.sets != nil {
		layers = append(layers, Layer{LayerSets, "Sets", setKey, s.setMarks()})
	}
	layers = append(layers, s.targetLayer()) // over the sets, which crowd there and would dull its edge
	if len(s.task.Obstacles) > 0 {
		layers = append(layers, s.obstacleLayer())
	}
	if s.Fleet != s.nominal {
		layers = append(layers, Layer{LayerRollouts, "Rollouts", rolloutKey, s.Trails(s.Fleet)})
	}
	if s.path != nil {
		layers = append(layers, Layer{LayerPath, "Path", pathKey, []Mark{pathKey.through(s.Trace(s.path.States)...)}})
	}
	return append(layers, s.startLayer())
}

// domainLayer shades what lies beyond the domain, in four strips.
func (s *Scene) domainLayer() Layer {
	domain := reach.Box{Lo: slices.Clone(s.task.Domain.Lo), Hi: slices.Clone(s.task.Domain.Hi)}
	for i, period := range s.task.System.Periods {
		if period > 0 && domain.Hi[i]-domain.Lo[i] >= period*(1-1e-9) {
			domain.Lo[i], domain.Hi[i] = math.Inf(-1), math.Inf(1)
		}
	}
	in := s.Region(domain, math.Inf(-1), math.Inf(1))
	x, y, shade := s.beyond(0), s.beyond(1), Mark{Fill: Outside.Solid()}
	edge := Mark{Stroke: Wall.Solid(), Width: 1.5}.through(in...)
	var marks []Mark
	if s.period(0) == 0 {
		marks = append(marks, shade.through(rectangle(Axis{Lo: x.Lo, Hi: in[0][0]}, y)...),
			shade.through(rectangle(Axis{Lo: in[2][0], Hi: x.Hi}, y)...))
	}
	if s.period(1) == 0 {
		marks = append(marks, shade.through(rectangle(x, Axis{Lo: y.Lo, Hi: in[0][1]})...),
			shade.through(rectangle(x, Axis{Lo: in[2][1], Hi: y.Hi})...))
	}
	return Layer{Name: LayerDomain, Marks: append(marks, s.repeated(edge)...)}
}

// inDomain cuts a box down to the domain, except along periodic states.
func (s *Scene) inDomain(b reach.Box) reach.Box {
	b = reach.Box{Lo: slices.Clone(b.Lo), Hi: slices.Clone(b.Hi)}
	for i := range b.Lo {
		lo, hi := max(b.Lo[i], s.task.Domain.Lo[i]), min(b.Hi[i], s.task.Domain.Hi[i])
		if lo <= hi && entry(s.task.System.Periods, i) == 0 {
			b.Lo[i], b.Hi[i] = lo, hi
		}
	}
	return b
}

// barWidth is half the width, in steps, of what lasts an instant on a time axis.
func (s *Scene) barWidth() float64 { return float64(s.horizon()) / 120 }

func (s *Scene) targetLayer() Layer {
	end, half := float64(s.horizon()), 3*s.barWidth()
	region := s.Region(s.inDomain(s.task.Target), end-half, end+half)
	return Layer{LayerTarget, "Target", targetKey, s.repeated(targetKey.through(region...))}
}

func (s *Scene) startLayer() Layer {
	half := s.barWidth()
	region := s.Region(s.inDomain(s.task.Start), -half, half)
	ring := Mark{Form: Dots, Fill: Paper.Solid(), Stroke: Ink.Solid(), Width: 2, Size: 4.5}
	if region[0][1] == region[2][1] && (s.View[0] == Time || region[0][0] == region[2][0]) {
		return Layer{LayerStart, "Start", ring, []Mark{ring.through(s.Place(0, middle(s.task.Start)))}}
	}
	return Layer{LayerStart, "Start", startKey, []Mark{startKey.through(region...)}}
}

// Shadow returns the outline of a set on the plotted states. On a time axis
// it is a bar at time t, in steps.
func (s *Scene) Shadow(t float64, z *zonotope.Zonotope) []Point {
	if s.View[0] == Time {
		i := s.View[1]
		centre, radius := entry(z.Center, i), entry(z.Radius(), i)
		x := Axis{Lo: (t - s.barWidth()) * s.stepLength(), Hi: (t + s.barWidth()) * s.stepLength()}
		return rectangle(x, Axis{Lo: centre - radius, Hi: centre + radius})
	}
	flat := &zonotope.Zonotope{Center: []float64{entry(z.Center, s.View[0]), entry(z.Center, s.View[1])}}
	for _, g := range z.Generators {
		flat.Generators = append(flat.Generators, []float64{entry(g, s.View[0]), entry(g, s.View[1])})
	}
	return flat.Outline(0, 1)
}

// setMarks has one mark for each set, in order. The more they overlap, the
// fainter each is, so that their sum never hides what is drawn over it.
func (s *Scene) setMarks() []Mark {
	depth := 0.0 // how many sets cover a set's centre, on average
	stride := 1 + len(s.shadows)/50
	for k := 0; k < len(s.shadows); k += stride {
		centre := s.Place(float64(k), s.path.States[k])
		for _, shadow := range s.shadows {
			if inside(shadow, centre) {
				depth += float64(stride) / float64(len(s.shadows))
			}
		}
	}
	key := setKey
	key.Fill.Alpha = min(0.2, max(0.008, 0.3/depth))
	key.Stroke.Alpha = min(0.7, max(0.1, 1/math.Sqrt(depth)))
	marks := make([]Mark, len(s.shadows))
	for k, shadow := range s.shadows {
		marks[k] = key.through(shadow...)
	}
	return marks
}

// inside tests a point against a convex, counterclockwise polygon.
func inside(polygon []Point, p Point) bool {
	for i, a := range polygon {
		if b := polygon[(i+1)%len(polygon)]; (b[0]-a[0])*(p[1]-a[1]) < (b[1]-a[1])*(p[0]-a[0]) {
			return false
		}
	}
	return true
}

// Backdrop returns the part of [Scene.At] that lies under the vehicles: moving
// obstacles, the safe box and the current set.
func (s *Scene) Backdrop(t float64) []Layer {
	if s.task == nil {
		return nil
	}
	layers := []Layer{{Name: LayerObstacles, Marks: s.traffic(t)}}
	if s.sets == nil {
		return layers
	}
	k, next, share := around(s.Steps+1, t)
	t = float64(k) + share
	if s.boxes != nil {
		// A box between two safe ones need not be safe, so this one jumps.
		half := 4 * s.barWidth()
		box := boxKey.through(s.Region(s.boxes[int(math.Round(t))], t-half, t+half)...)
		layers = append(layers, Layer{LayerBoxes, "Safe box", boxKey, []Mark{box}})
	}
	shadow := s.shadows[k]
	if share > 0 {
		shadow = s.Shadow(t, blend(s.sets.At(k), s.sets.At(next), share))
	}
	return append(layers, Layer{LayerCurrent, "Current set", currentKey, []Mark{currentKey.through(shadow...)}})
}

// blend returns (1 − share)·a ⊕ share·b, which holds every point on its way
// from a to b. So a vehicle inside both is never drawn outside.
func blend(a, b *zonotope.Zonotope, share float64) *zonotope.Zonotope {
	return &zonotope.Zonotope{
		Center:     mix(a.Center, b.Center, share),
		Generators: slices.Concat(a.Scale(1-share).Generators, b.Scale(share).Generators),
	}
}

var shapeColors = []Color{Blue, Orange, Green, Purple, Red, Sky}

func (s *Scene) shapeLayers() (layers []Layer) {
	for i, z := range s.show.Zonotopes {
		color := shapeColors[i%len(shapeColors)]
		key := Mark{Fill: color.Faded(0.16), Stroke: color.Solid(), Width: 2.5, Dashed: i%4 >= 2}
		mark := key.through(s.Shadow(0, z.Set)...)
		if len(mark.Points) == 1 {
			mark.Form, mark.Fill, mark.Size = Dots, color.Solid(), 3
		}
		layers = append(layers, Layer{LayerShapes, cmp.Or(z.Label, fmt.Sprintf("Zonotope %d", i+1)), key, []Mark{mark}})
	}
	if len(s.show.Points) > 0 {
		key := Mark{Form: Dots, Fill: Ink.Faded(0.8), Size: 2}
		mark := key
		for _, p := range s.show.Points {
			mark.Points = append(mark.Points, s.Place(0, p))
		}
		layers = append(layers, Layer{LayerShapes, "Points", key, []Mark{mark}})
	}
	return layers
}
