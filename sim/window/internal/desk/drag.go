package desk

import (
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim/scene"
)

// Handle is a point at which an item can be reshaped.
type Handle struct {
	At   scene.Point
	Turn bool // it turns the start

	sides  [2]int // of a box: −1 the lower, +1 the upper, 0 neither
	vertex int    // of a polygon
}

// grip is a drag in progress.
type grip struct {
	handle *Handle // nil moves the whole item
	from   scene.Point
	task   *reach.Task // as it was
	begun  bool
}

// Handles returns where an item can be reshaped.
func (d *Desk) Handles(item Item) (handles []Handle) {
	outline, view := d.Outline(item), d.Scene.View
	if outline == nil {
		return nil
	}
	switch s := shape(d.Scene.Task(), item).(type) {
	case reach.Circle:
		for i := 0; i < len(outline) && d.plots(s.Plane); i += len(outline) / 4 {
			handles = append(handles, Handle{At: outline[i]})
		}
	case reach.Polygon:
		for i := 0; i < len(outline) && d.plots(s.Plane); i++ {
			handles = append(handles, Handle{At: outline[i], vertex: i})
		}
	case reach.Box:
		if heading, radians := d.Scene.Heading(); item.Kind == Start && radians != 0 {
			sin, cos := math.Sincos(radians * (s.Lo[heading] + s.Hi[heading]) / 2)
			length := (d.Frame[1].Hi - d.Frame[1].Lo) / 10
			at := centre(outline)
			handles = append(handles, Handle{At: scene.Point{at[0] + length*cos, at[1] + length*sin}, Turn: true})
		}
		for place := 0; place < 9 && len(outline) == 4; place++ {
			h := Handle{sides: [2]int{place%3 - 1, place/3 - 1}}
			usable := h.sides != [2]int{}
			for axis, side := range h.sides {
				lo, hi := outline[0][axis], outline[2][axis]
				frame := d.Frame[axis]
				h.At[axis] = [3]float64{lo, (max(lo, frame.Lo) + min(hi, frame.Hi)) / 2, hi}[side+1]
				if i := view[axis]; side != 0 {
					usable = usable && i != scene.Time && !math.IsInf([3]float64{s.Lo[i], 0, s.Hi[i]}[side+1], 0)
				}
			}
			if usable {
				handles = append(handles, h)
			}
		}
	}
	return handles
}

func (d *Desk) plots(plane [2]int) bool {
	return d.Scene.View == plane || d.Scene.View == [2]int{plane[1], plane[0]}
}

func centre(points []scene.Point) (c scene.Point) {
	for _, p := range points {
		c = scene.Point{c[0] + p[0]/float64(len(points)), c[1] + p[1]/float64(len(points))}
	}
	return c
}

// Under returns the item at a point, and its handle there if it has one. Near
// is how far the pointer may miss along each axis.
func (d *Desk) Under(p, near scene.Point) (Item, *Handle) {
	items := d.Items()
	if slices.Contains(items, d.Selected) {
		// On a small item the handles would leave no room to move it.
		least := min(1, distance([]scene.Point{centre(d.Outline(d.Selected))}, p, near, false))
		var found *Handle
		for _, h := range d.Handles(d.Selected) {
			if gap := distance([]scene.Point{h.At}, p, near, false); gap < least {
				least, found = gap, &h
			}
		}
		if found != nil {
			return d.Selected, found
		}
	}
	for _, item := range items {
		reach := 0.6
		if item.Kind == Start {
			reach = 1.5
		}
		if distance(d.Outline(item), p, near, true) <= reach {
			return item, nil
		}
	}
	return Item{}, nil
}

// Grab selects what is at a point, and reports whether there is something to drag.
func (d *Desk) Grab(p, near scene.Point) bool {
	if !d.CanEdit() {
		return false
	}
	item, handle := d.Under(p, near)
	if d.Selected = item; item.Kind != Nothing {
		d.grip = &grip{handle: handle, from: p, task: d.Scene.Task()}
	}
	d.redraw()
	return d.grip != nil
}

// Drag moves what is held. The solution is outdated from the first change on.
func (d *Desk) Drag(to scene.Point) {
	g := d.grip
	if g == nil {
		return
	}
	was := shape(g.task, d.Selected)
	now := d.reshape(was, g.handle, scene.Point{to[0] - g.from[0], to[1] - g.from[1]})
	if now == nil || reflect.DeepEqual(now, shape(d.Scene.Task(), d.Selected)) {
		return
	}
	if !g.begun {
		g.begun = true
		d.beginEdit()
	}
	task := cloneTask(g.task)
	setShape(task, d.Selected, now)
	d.sketch(task)
}

// Release ends a drag, and solves the task if it has changed.
func (d *Desk) Release() {
	g := d.grip
	if d.grip = nil; g != nil && g.begun {
		d.solve(d.shown.Look)
	}
}

// Nudge moves the selected item, or with grow its upper sides, by some
// hundredths of the frame.
func (d *Desk) Nudge(x, y float64, grow bool) {
	was := shape(d.Scene.Task(), d.Selected)
	if was == nil {
		return
	}
	by := scene.Point{x * (d.Frame[0].Hi - d.Frame[0].Lo) / 100, y * (d.Frame[1].Hi - d.Frame[1].Lo) / 100}
	var handle *Handle
	if grow {
		outline := d.Outline(d.Selected)
		if outline == nil {
			return
		}
		handle = &Handle{At: outline[0], sides: [2]int{1, 1}}
		if _, round := was.(reach.Circle); round {
			by = scene.Point{by[0] + by[1], 0}
		}
	}
	if now := d.reshape(was, handle, by); now != nil && !reflect.DeepEqual(now, was) {
		d.edit(func(task *reach.Task) { setShape(task, d.Selected, now) })
	}
}

// reshape returns a shape after a drag, or nil if that would spoil it.
func (d *Desk) reshape(s reach.Shape, h *Handle, by scene.Point) reach.Shape {
	view := d.Scene.View
	// shift moves a point of a shape's own plane.
	shift := func(p scene.Point, plane [2]int) scene.Point {
		for j, state := range plane {
			if axis := slices.Index(view[:], state); axis >= 0 {
				p[j] = d.add(axis, p[j], by[axis])
			}
		}
		return p
	}
	switch s := s.(type) {
	case reach.Circle:
		if h == nil {
			s.Center = shift(s.Center, s.Plane)
			return s
		}
		c := centre(d.Outline(d.Selected))
		s.Radius = max(d.tidy(1, math.Hypot(h.At[0]+by[0]-c[0], h.At[1]+by[1]-c[1])), d.grain(1))
		return s
	case reach.Polygon:
		s.Vertices = slices.Clone(s.Vertices)
		for i, p := range s.Vertices {
			if h == nil || h.vertex == i {
				s.Vertices[i] = shift(p, s.Plane)
			}
		}
		if h != nil && !convex(s.Vertices) {
			return nil
		}
		return s
	case reach.Box:
		return d.reshapeBox(reach.Box{Lo: slices.Clone(s.Lo), Hi: slices.Clone(s.Hi)}, h, by)
	}
	return nil
}

func (d *Desk) reshapeBox(b reach.Box, h *Handle, by scene.Point) reach.Box {
	task := d.Scene.Task()
	if h != nil && h.Turn {
		i, radians := d.Scene.Heading()
		mid := make([]float64, len(b.Lo))
		for j := range mid {
			mid[j] = (b.Lo[j] + b.Hi[j]) / 2
		}
		angle := tidy(d.bearing(mid, scene.Point{h.At[0] + by[0], h.At[1] + by[1]}, mid[i]), 0.02/radians)
		b.Lo[i], b.Hi[i] = angle+(b.Lo[i]-mid[i]), angle+(b.Hi[i]-mid[i])
		return b
	}
	for axis, i := range d.Scene.View {
		if i == scene.Time {
			continue
		}
		// The start and the target stop at the edge of the domain.
		least, most := math.Inf(-1), math.Inf(1)
		if d.Selected.Kind != Obstacle && !d.periodic(i) {
			least, most = min(task.Domain.Lo[i], b.Lo[i]), max(task.Domain.Hi[i], b.Hi[i])
		}
		lo, hi := d.add(axis, b.Lo[i], by[axis]), d.add(axis, b.Hi[i], by[axis])
		switch width := b.Hi[i] - b.Lo[i]; {
		case h == nil && lo < least:
			b.Lo[i], b.Hi[i] = least, least+width
		case h == nil && hi > most:
			b.Lo[i], b.Hi[i] = most-width, most
		case h == nil:
			b.Lo[i], b.Hi[i] = lo, hi
		case by[axis] == 0:
		case h.sides[axis] < 0:
			b.Lo[i] = max(min(lo, d.add(axis, b.Hi[i], -d.grain(axis))), least)
		case h.sides[axis] > 0:
			b.Hi[i] = min(max(hi, d.add(axis, b.Lo[i], d.grain(axis))), most)
		}
	}
	return b
}

// convex reports whether every corner turns the same way.
func convex(points []scene.Point) bool {
	turns := 0
	for i, a := range points {
		b, c := points[(i+1)%len(points)], points[(i+2)%len(points)]
		if turn := (b[0]-a[0])*(c[1]-b[1]) - (b[1]-a[1])*(c[0]-b[0]); turn > 0 {
			turns++
		} else if turn < 0 {
			turns--
		}
	}
	return turns == len(points) || turns == -len(points)
}

// grain is the power of ten that edits along an axis snap to, a pixel or so.
// It keeps the numbers in a saved script short.
func (d *Desk) grain(axis int) float64 {
	return math.Pow(10, math.Floor(math.Log10((d.Frame[axis].Hi-d.Frame[axis].Lo)/150)))
}

func (d *Desk) tidy(axis int, v float64) float64 { return tidy(v, d.grain(axis)) }

// add shifts v by whole grains, without the binary noise that a sum leaves.
func (d *Desk) add(axis int, v, by float64) float64 {
	if by = d.tidy(axis, by); by == 0 {
		return v
	}
	return tidy(v+by, d.grain(axis)/1e6)
}

// tidy rounds v to the decimal place of grain.
func tidy(v, grain float64) float64 {
	place := math.Floor(math.Log10(grain) + 1e-9)
	if place > 0 {
		return math.Round(v/math.Pow(10, place)) * math.Pow(10, place)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'f', int(-place), 64), 64)
	return rounded + 0
}
