package screen

import (
	"math"
	"slices"
	"time"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// Input is what the user did in one tick.
type Input struct {
	Pointer canvas.Point
	// Press is whether the main button went down, and Down whether it is down
	// now. A quick click has only the first.
	Press, Down bool
	Pan         bool // the right or the middle button is down
	Wheel       float64
	// Keys holds what was typed: a character in lower case or a key's name,
	// after "ctrl+" or "shift+" where that matters.
	Keys []string
}

// Cursor is a shape of the pointer.
type Cursor int

// The shapes.
const (
	Arrow Cursor = iota
	Finger
	Crosshair
	Mover
)

// Control is a part of the screen that answers the pointer.
type Control struct {
	ID   string
	Rect canvas.Rect

	tip     string
	press   func(point)
	drag    func(point)
	release func()
	wheel   func(amount float64, at point)
}

// pointer is the state of the mouse.
type pointer struct {
	at      point
	hover   string
	hovered time.Duration
	held    *Control
	panned  bool // the pan button was down in the last tick
	inPlot  bool // and it went down in the plot
}

const tipDelay = 500 * time.Millisecond

// add registers a control, as far as it can be seen, and reports whether the
// pointer is on it.
func (s *Screen) add(c Control) (hover bool) {
	if c.Rect = s.c.Visible(c.Rect); c.Rect.W > 0 {
		s.controls = append(s.controls, c)
	}
	return c.ID == s.hover
}

func (s *Screen) under(p point) Control {
	for _, c := range slices.Backward(s.controls) {
		if c.Rect.Has(p) {
			return c
		}
	}
	return Control{}
}

func (s *Screen) handle(in Input, elapsed time.Duration) {
	before, top := s.at, s.under(in.Pointer)
	s.at = in.Pointer
	for _, key := range in.Keys {
		if s.held == nil {
			s.Key(key)
		}
	}
	if in.Press {
		s.letGo()
		if s.hovered, s.stale = -time.Hour, true; top.press != nil {
			top.press(s.at)
			s.held = &top
		}
	} else if s.held != nil && s.held.drag != nil && s.at != before {
		s.held.drag(s.at)
		s.stale = true
	}
	if !in.Down {
		s.letGo()
	}
	if in.Pan && !s.panned {
		s.inPlot = top.ID == "plot"
	} else if in.Pan && s.inPlot && s.at != before {
		s.pan(before, s.at)
	}
	s.panned = in.Pan
	if in.Wheel != 0 && s.held == nil {
		s.turnWheel(in.Wheel)
	}
	if s.held == nil {
		s.hoverOver(top, elapsed)
	}
}

func (s *Screen) letGo() {
	if held := s.held; held != nil {
		if s.held, s.stale = nil, true; held.release != nil {
			held.release()
		}
	}
}

func (s *Screen) turnWheel(amount float64) {
	for _, c := range slices.Backward(s.controls) {
		if c.wheel != nil && c.Rect.Has(s.at) {
			c.wheel(min(max(amount, -4), 4), s.at)
			s.stale = true
			return
		}
	}
}

func (s *Screen) hoverOver(top Control, elapsed time.Duration) {
	if top.ID != s.hover {
		s.hover, s.hovered, s.stale = top.ID, 0, true
	} else if s.hovered < tipDelay {
		s.hovered += elapsed
		s.stale = s.stale || s.hovered >= tipDelay && top.tip != ""
	}
	s.Cursor = Arrow
	switch {
	case top.ID != "plot":
		if top.press != nil && top.ID != "" {
			s.Cursor = Finger
		}
	case s.dropping():
		s.Cursor = Crosshair
	case s.Mode != Edit || s.panning:
		s.Cursor = Mover
	default:
		if item, _ := s.Desk.Under(s.plot.world(s.at), s.near()); item.Kind != desk.Nothing {
			s.Cursor = Mover
		}
	}
}

func (s *Screen) dropping() bool { return s.Mode != Edit && !s.panning && s.Desk.CanDrop() }

// near is how far the pointer may miss a handle, in the plot's units.
func (s *Screen) near() scene.Point {
	return scene.Point{10 * s.u / s.plot.sx, 10 * s.u / s.plot.sy}
}

func (s *Screen) pan(from, to point) {
	a, b := s.plot.world(from), s.plot.world(to)
	s.Desk.Pan(scene.Point{a[0] - b[0], a[1] - b[1]})
}

// plotControl is the plot itself. What a drag does is settled as it begins.
func (s *Screen) plotControl() Control {
	d := s.Desk
	var drag func(point)
	return Control{
		ID: "plot", Rect: s.plot.rect,
		press: func(from point) {
			switch view := s.plot.mapping; { // as it is now: a drag must not jump if the legend grows
			case s.dropping():
				s.Mode = Experiment
				d.Drop(view.world(from))
				drag = func(p point) {
					if math.Hypot(p.X-from.X, p.Y-from.Y) > 6*s.u {
						d.Aim(view.world(p))
					}
				}
			case s.Mode == Edit && !s.panning && d.Grab(view.world(from), s.near()):
				drag = func(p point) { d.Drag(view.world(p)) }
			default:
				drag = func(p point) {
					s.pan(from, p)
					from = p
				}
			}
		},
		drag: func(p point) { drag(p) },
		release: func() {
			d.LetGo()
			d.Release()
		},
		wheel: func(amount float64, at point) { d.Zoom(math.Pow(1.15, amount), s.plot.world(at)) },
	}
}

// Pointer returns where the pointer is, and whether it holds something.
func (s *Screen) Pointer() (at canvas.Point, holding bool) { return s.at, s.held != nil }

// Attended reports whether the user has done something that is not yet painted.
func (s *Screen) Attended() bool { return s.stale }
