package screen

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
)

// plot is the main picture. Its still layers are kept as pixels, since the
// rest of the screen is painted again far more often than they change.
type plot struct {
	mapping
	cache *image.RGBA
	key   plotKey
}

// plotKey holds all that the still layers depend on.
type plotKey struct {
	mapping
	picture int
	theme   scene.Theme
	u       float64
	stale   bool
}

// paintStage draws the plot with its axes, legend and tools.
func (s *Screen) paintStage(r rect) {
	d, u := s.Desk, s.u
	if len(d.Scene.Layers) == 0 { // axes would be about nothing
		s.plot.mapping, s.legend = fit(r.Inset(10*u, 10*u), d.Frame[0], d.Frame[1], false), nil
		if d.Fault == nil {
			s.line(r, s.fonts.heading, d.Status().Headline, canvas.Centre, s.colors().muted)
		}
		return
	}
	still := s.stillLayers()
	s.legend = slices.DeleteFunc(slices.Concat(still, s.movingLayers(d.Play.Time)), func(l scene.Layer) bool { return l.Label == "" })
	area := s.paintLegend(rect{X: r.X + 10*u, Y: r.Y + 2*u, W: r.W - 24*u, H: r.H - 6*u})

	// The tick labels decide the margin, which in turn may move the ticks a little.
	frame := rect{X: area.X + 40*u, Y: area.Y, W: area.W - 40*u, H: area.H - 54*u}
	m := fit(frame, d.Frame[0], d.Frame[1], d.Scene.Equal)
	yTicks := m.y.Ticks(int(frame.H / (60 * u)))
	if extra := min(s.widest(yTicks)+8*u-40*u, frame.W/3); extra > 0 {
		frame.X, frame.W = frame.X+extra, frame.W-extra
	}
	m = fit(frame.Snap(), d.Frame[0], d.Frame[1], d.Scene.Equal)
	s.plot.mapping, frame = m, m.rect
	xTicks := s.spacedTicks(m.x, frame.W, 60*u)
	yTicks = m.y.Ticks(int(frame.H / (60 * u)))

	if now := (plotKey{m, d.Picture, s.Theme, u, d.Stale()}); now == s.plot.key {
		canvas.Copy(s.c.Image, s.plot.cache, frame.Pixels())
	} else {
		restore := s.c.Clip(frame)
		s.paintGrid(&m, xTicks, yTicks)
		s.paintLayers(still)
		restore()
		canvas.Copy(s.plot.cache, s.c.Image, frame.Pixels())
		s.plot.key = now
	}
	s.c.Border(frame.Inset(-s.hair(), -s.hair()), 0, s.hair(), s.colors().line)
	s.paintTicks(&m, xTicks, yTicks)
	s.add(s.plotControl())
	s.animate(frame, func(t float64) {
		s.paintLayers(s.movingLayers(t))
		s.paintSelection()
	})
	s.paintTools(area, frame)
}

func (s *Screen) widest(ticks []scene.Tick) (width float64) {
	for _, t := range ticks {
		width = max(width, s.fonts.small.Width(t.Label))
	}
	return width
}

// spacedTicks returns ticks for a horizontal axis whose labels do not meet.
func (s *Screen) spacedTicks(a scene.Axis, length, least float64) []scene.Tick {
	return a.Ticks(int(length / max(least, s.widest(a.Ticks(int(length/least)))+14*s.u)))
}

func (s *Screen) paintGrid(m *mapping, xTicks, yTicks []scene.Tick) {
	r, grid := m.rect, s.color(scene.Grid)
	s.c.Box(r, s.colors().paper)
	for _, t := range xTicks {
		s.c.Box(rect{X: math.Floor(m.pixel(scene.Point{t.Value, 0}).X), Y: r.Y, W: s.hair(), H: r.H}, grid)
	}
	for _, t := range yTicks {
		s.c.Box(rect{X: r.X, Y: math.Floor(m.pixel(scene.Point{0, t.Value}).Y), W: r.W, H: s.hair()}, grid)
	}
}

// paintTicks labels the axes. Labels at the ends are nudged to stay beside the plot.
func (s *Screen) paintTicks(m *mapping, xTicks, yTicks []scene.Tick) {
	r, u, font, muted := m.rect, s.u, s.fonts.small, s.colors().muted
	for _, t := range xTicks {
		x, half := m.pixel(scene.Point{t.Value, 0}).X, font.Width(t.Label)/2
		s.c.Box(rect{X: math.Floor(x), Y: r.Bottom(), W: s.hair(), H: 4 * u}, muted)
		s.c.Text(font, t.Label, point{X: min(x, r.Right()+6*u-half), Y: r.Bottom() + 13*u}, canvas.Centre, muted)
	}
	for _, t := range yTicks {
		y := m.pixel(scene.Point{0, t.Value}).Y
		s.c.Box(rect{X: r.X - 4*u, Y: math.Floor(y), W: 4 * u, H: s.hair()}, muted)
		s.c.Text(font, t.Label, point{X: r.X - 7*u, Y: min(max(y, r.Y+3*u), r.Bottom()-3*u)}, canvas.Right, muted)
	}
}

// axisFace is the look of an axis's name, which opens a menu.
func (s *Screen) axisFace(arrow, name string, room float64) face {
	return face{text: arrow + " " + s.fonts.body.Fit(name, room) + "  ▾"}
}

func (s *Screen) paintAxis(r rect, id string, f face, menu overlay) {
	s.pushable(Control{ID: id, Rect: r, tip: s.action(id).tip()}, f, true, func() { s.show(menu) })
}

// paintTools draws what lies under the plot: its horizontal axis and the zoom buttons.
func (s *Screen) paintTools(area, frame rect) {
	u := s.u
	bottom := row{rect{X: frame.X, Y: area.Bottom() - 29*u, W: frame.W, H: 27 * u}, 3 * u}
	s.button(bottom.right(36*u), "fit", face{text: "Fit", small: true})
	s.button(bottom.right(30*u), "zoom in", face{icon: "plus"})
	s.button(bottom.right(30*u), "zoom out", face{icon: "minus"})
	s.button(bottom.right(30*u), "pan", face{icon: "pan", on: s.panning})
	f := s.axisFace("→", s.Desk.Scene.X.Name, bottom.W-70*u)
	width := s.width(f)
	s.paintAxis(rect{X: min(frame.Mid().X-width/2, bottom.Right()-width-6*u), Y: bottom.Y, W: width, H: bottom.H}, "horizontal", f, horizontalMenu)
}

// paintLegend draws the legend, whose entries switch their layers, and the name
// of the vertical axis. They go beside a wide plot and above any other. It
// returns the room left.
func (s *Screen) paintLegend(r rect) rect {
	u, font := s.u, s.fonts.small
	entry := func(i int, at rect) {
		l, ink := s.legend[i], s.colors().ink
		c := Control{ID: fmt.Sprint("layer ", i+1), Rect: at, tip: "Show or hide", press: func(point) { s.toggle(l) }}
		if i < 9 {
			c.tip = s.action(c.ID).tip()
		}
		if s.add(c) {
			s.c.Round(at, 5*u, s.colors().hover)
		}
		text := rect{X: at.X + 30*u, Y: at.Y, W: at.W - 30*u, H: at.H}
		if s.hidden[key(l)] {
			ink = fade(s.colors().muted, 0.7)
			s.c.Box(rect{X: text.X, Y: text.Mid().Y, W: min(font.Width(l.Label), text.W), H: s.hair()}, ink)
		} else {
			s.swatch(l.Key, rect{X: at.X + 5*u, Y: at.Mid().Y - 6*u, W: 19 * u, H: 12 * u})
		}
		s.line(text, font, l.Label, canvas.Left, ink)
	}
	name := s.axisFace("↑", s.Desk.Scene.Y.Name, 150*u)
	button := rect{X: r.X, Y: r.Y, W: s.width(name), H: 27 * u}
	if r.W > 1.3*r.H {
		side := column{rect{X: r.X, Y: r.Y + 44*u, W: max(158*u, button.W), H: r.H - 44*u}}
		button.X = side.Right() - button.W
		s.paintAxis(button, "vertical", name, verticalMenu)
		side.W += 8 * u
		for i := 0; i < len(s.legend) && side.H > 28*u; i++ {
			entry(i, side.take(28*u))
		}
		return rect{X: button.Right(), Y: r.Y, W: r.Right() - button.Right(), H: r.H}
	}
	// Two lines are always kept, so that the plot stays put as entries come and go.
	left := button.Right() + 10*u
	at := rect{X: left, Y: r.Y - 4*u, H: 23 * u}
	bottom := at.Y + 2*at.H
	for i, l := range s.legend {
		if at.W = min(font.Width(l.Label)+37*u, r.Right()-left); at.Right() > r.Right()+10*u {
			at.X, at.Y = left, at.Bottom()
		}
		if at.Y > r.Y+3*at.H {
			break
		}
		entry(i, at)
		at.X, bottom = at.Right(), max(bottom, at.Bottom())
	}
	button.Y = bottom - button.H
	s.paintAxis(button, "vertical", name, verticalMenu)
	return rect{X: r.X, Y: bottom + 6*u, W: r.W, H: r.Bottom() - bottom - 6*u}
}
