package desk

import (
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim/scene"
)

// ItemKind is a kind of thing that can be edited.
type ItemKind int

// The kinds of item.
const (
	Nothing ItemKind = iota
	Start
	Target
	Obstacle
)

// Item is a part of the task.
type Item struct {
	Kind  ItemKind
	Index int // of an obstacle
}

// Items lists what can be edited on these axes, the topmost first.
func (d *Desk) Items() []Item {
	task := d.Scene.Task()
	if task == nil {
		return nil
	}
	items := []Item{{Kind: Start}}
	for i := range slices.Backward(task.Obstacles) {
		if item := (Item{Obstacle, i}); d.Outline(item) != nil {
			items = append(items, item)
		}
	}
	return append(items, Item{Kind: Target})
}

// SelectNext selects the item after the selected one.
func (d *Desk) SelectNext() {
	if items := d.Items(); len(items) > 0 && d.grip == nil {
		d.Selected = items[(slices.Index(items, d.Selected)+1)%len(items)]
		d.redraw()
	}
}

// Deselect lets go of the selection.
func (d *Desk) Deselect() {
	if d.grip == nil {
		d.Selected = Item{}
		d.redraw()
	}
}

// shape returns an item's shape, or nil.
func shape(task *reach.Task, item Item) reach.Shape {
	switch {
	case task == nil:
	case item.Kind == Start:
		return task.Start
	case item.Kind == Target:
		return task.Target
	case item.Kind == Obstacle && item.Index < len(task.Obstacles):
		return task.Obstacles[item.Index].Shape
	}
	return nil
}

func setShape(task *reach.Task, item Item, s reach.Shape) {
	switch item.Kind {
	case Start:
		task.Start = s.(reach.Box)
	case Target:
		task.Target = s.(reach.Box)
	case Obstacle:
		task.Obstacles[item.Index].Shape = s
	}
}

// Outline returns where an item is drawn now, or nil if it is not.
func (d *Desk) Outline(item Item) []scene.Point {
	if shape(d.Scene.Task(), item) == nil {
		return nil
	}
	var marks []scene.Mark
	if item.Kind == Obstacle {
		marks = d.Scene.Obstacle(item.Index, d.Play.Time)
	}
	for _, l := range d.Scene.Layers {
		if l.Name == scene.LayerStart && item.Kind == Start || l.Name == scene.LayerTarget && item.Kind == Target {
			marks = l.Marks
		}
	}
	if len(marks) == 0 {
		return nil
	}
	return marks[0].Points
}

// Describe returns an item's name, and its numbers in lines.
func (d *Desk) Describe(item Item) (name string, lines []string) {
	task, names := d.Scene.Task(), d.Scene.Names
	switch s := shape(task, item).(type) {
	case nil:
		return "", nil
	case reach.Box:
		for i, lo := range s.Lo {
			if hi := s.Hi[i]; lo == hi {
				lines = append(lines, fmt.Sprintf("%s = %.4g", names[i], lo))
			} else if !math.IsInf(lo, 0) || !math.IsInf(hi, 0) {
				lines = append(lines, fmt.Sprintf("%s from %.4g to %.4g", names[i], lo, hi))
			}
		}
	case reach.Circle:
		lines = []string{fmt.Sprintf("centre (%.4g, %.4g)", s.Center[0], s.Center[1]), fmt.Sprintf("radius %.4g", s.Radius)}
	case reach.Polygon:
		lines = []string{fmt.Sprintf("%d corners", len(s.Vertices))}
	}
	switch {
	case item.Kind == Start:
		return "start", lines
	case item.Kind == Target:
		return "target", lines
	}
	return task.ObstacleName(item.Index), lines
}

// Form is a kind of obstacle to add.
type Form int

// The forms.
const (
	Box Form = iota
	Circle
	Triangle
)

// CanAdd reports whether such an obstacle makes sense on these axes.
func (d *Desk) CanAdd(form Form) bool {
	return d.CanEdit() && (form == Box || d.Scene.View[0] != scene.Time)
}

// Add puts a new obstacle in the emptiest place, and selects it.
func (d *Desk) Add(form Form) {
	if !d.CanAdd(form) {
		return
	}
	view, at := d.Scene.View, d.emptiest()
	half := scene.Point{(d.Frame[0].Hi - d.Frame[0].Lo) / 22, (d.Frame[1].Hi - d.Frame[1].Lo) / 22}
	if d.Scene.Equal || form == Circle {
		half[0] = min(half[0], half[1])
		half[1] = half[0]
	}
	corner := func(x, y float64) scene.Point {
		return scene.Point{d.tidy(0, at[0]+x*half[0]), d.tidy(1, at[1]+y*half[1])}
	}
	var added reach.Shape
	switch n := len(d.Scene.Names); form {
	case Circle:
		added = reach.Circle{Plane: view, Center: corner(0, 0), Radius: tidy(half[0], half[0]/20)}
	case Triangle:
		added = reach.Polygon{Plane: view, Vertices: []scene.Point{corner(-1.2, -1), corner(1.2, -1), corner(0, 1.2)}}
	default:
		box := reach.Box{Lo: slices.Repeat([]float64{math.Inf(-1)}, n), Hi: slices.Repeat([]float64{math.Inf(1)}, n)}
		for axis, i := range view {
			if i != scene.Time {
				box.Lo[i], box.Hi[i] = corner(-1, -1)[axis], corner(1, 1)[axis]
			}
		}
		added = box
	}
	d.edit(func(task *reach.Task) {
		d.Selected = Item{Obstacle, len(task.Obstacles)}
		task.Obstacles = append(task.Obstacles, reach.Obstacle{Shape: added})
	})
}

// emptiest returns the point of the frame farthest from the path and the items.
func (d *Desk) emptiest() (best scene.Point) {
	var taken []scene.Point
	if path := d.Scene.Path(); path != nil {
		taken = d.Scene.Trace(path.States)
	}
	var outlines [][]scene.Point
	for _, item := range d.Items() {
		outlines = append(outlines, d.Outline(item))
	}
	x, y, most := d.Frame[0], d.Frame[1], -1.0
	size := scene.Point{x.Hi - x.Lo, y.Hi - y.Lo}
	for cell := range 81 {
		p := scene.Point{x.Lo + size[0]*float64(1+cell%9)/10, y.Lo + size[1]*float64(1+cell/9)/10}
		room := distance(taken, p, size, false)
		for _, outline := range outlines {
			room = min(room, distance(outline, p, size, true))
		}
		if room > most {
			best, most = p, room
		}
	}
	return best
}

// CanDelete reports whether an obstacle is selected.
func (d *Desk) CanDelete() bool {
	return d.CanEdit() && d.Selected.Kind == Obstacle && shape(d.Scene.Task(), d.Selected) != nil
}

// Delete removes the selected obstacle.
func (d *Desk) Delete() {
	if d.CanDelete() {
		d.edit(func(task *reach.Task) {
			task.Obstacles = slices.Delete(task.Obstacles, d.Selected.Index, d.Selected.Index+1)
			d.Selected = Item{}
		})
	}
}

// distance returns how far p is from a line, or from a convex outline and its
// inside, with unit as the length of 1 along each axis.
func distance(points []scene.Point, p, unit scene.Point, closed bool) float64 {
	least, left, right := math.Inf(1), false, false
	for i, a := range points {
		b := points[min(i+1, len(points)-1)]
		if closed {
			b = points[(i+1)%len(points)]
		}
		ex, ey, px, py := (b[0]-a[0])/unit[0], (b[1]-a[1])/unit[1], (p[0]-a[0])/unit[0], (p[1]-a[1])/unit[1]
		t := 0.0
		if length := ex*ex + ey*ey; length > 0 {
			t = min(max((px*ex+py*ey)/length, 0), 1)
		}
		least = min(least, math.Hypot(px-t*ex, py-t*ey))
		left, right = left || ex*py > ey*px, right || ex*py < ey*px
	}
	if closed && left != right {
		return 0
	}
	return least
}
