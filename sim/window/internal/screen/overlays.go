package screen

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
)

// show opens an overlay, or closes it if it is open.
func (s *Screen) show(o overlay) {
	if s.overlay == o {
		o = noOverlay
	}
	s.overlay, s.scroll["sheet"], s.stale = o, 0, true
	s.choice = max(0, slices.IndexFunc(s.gallery, func(g scene.Source) bool { return g.Name == s.Desk.Source.Name }))
}

// overlayKey handles a key while an overlay is open, and reports whether that is all.
func (s *Screen) overlayKey(key string) bool {
	if slices.Contains([]string{"escape", "?", "f1", "g", "o", "k", "<", ">", "f", "f11"}, key) {
		return false
	}
	across := s.columns(280)
	switch move := map[string]int{"left": -1, "right": 1, "up": -across, "down": across}[key]; {
	case s.overlay == galleryOverlay && key == "enter":
		s.Open(s.gallery[s.choice])
	case s.overlay == galleryOverlay && move != 0:
		if to := s.choice + move; to >= 0 && to < len(s.gallery) {
			s.choice, s.reveal = to, true
		}
	case key == "up" || key == "down":
		s.scroll["sheet"] += 60 * s.u * float64(move/across)
	default:
		s.overlay = noOverlay
		return false
	}
	return true
}

func (s *Screen) paintOverlay(all rect) {
	if s.overlay == noOverlay {
		return
	}
	s.add(Control{Rect: all, press: func(point) { s.overlay = noOverlay }, wheel: func(float64, point) {}})
	switch s.overlay {
	case horizontalMenu:
		s.paintMenu(0, "horizontal")
	case verticalMenu:
		s.paintMenu(1, "vertical")
	case helpOverlay:
		s.paintSheet(all, "Controls", "Everything also has a button. Rest the pointer on one to see its key.", s.paintHelp)
	case outputOverlay:
		s.paintSheet(all, "What the script printed", "", s.paintOutput)
	case galleryOverlay:
		s.paintSheet(all, "Gallery", "Each scenario teaches one idea.", s.paintGallery)
	}
}

// paintMenu offers what an axis can show, next to its button.
func (s *Screen) paintMenu(axis int, id string) {
	d, u := s.Desk, s.u
	button := slices.IndexFunc(s.controls, func(c Control) bool { return c.ID == id })
	if button < 0 { // the plot has gone, or has no room for it
		s.overlay, s.stale = noOverlay, true
		return
	}
	from := s.controls[button].Rect
	choices := d.Choices(axis)
	r := rect{X: from.X, Y: from.Bottom() + 4*u, W: 170 * u, H: min(float64(len(choices))*30*u+14*u, s.plot.rect.H)}
	if axis == 0 {
		r.Y = from.Y - r.H - 4*u
	}
	s.card(r, s.colors().line)
	s.scrolled("sheet", r.Inset(0, 2*u), 6*u, func(c *column) {
		c.H += 8 * u
		c.take(5 * u)
		for _, state := range choices {
			name := "time"
			if state != scene.Time {
				name = d.Scene.Names[state]
			}
			s.pushable(Control{ID: "plot " + name, Rect: c.take(30 * u)}, face{text: name, flat: true, on: state == d.Scene.View[axis]}, true, func() {
				d.Plot(axis, state)
				s.overlay = noOverlay
			})
		}
	})
}

// sheet is where help and the gallery go.
func (s *Screen) sheet() rect {
	all := canvas.FromPixels(s.c.Image.Rect)
	return all.Inset(max(16*s.u, (all.W-1300*s.u)/2), 16*s.u)
}

// columns returns how many columns of about this many units the sheet holds.
func (s *Screen) columns(width float64) int { return max(1, int((s.sheet().W-40*s.u)/(width*s.u))) }

func (s *Screen) paintSheet(all rect, title, note string, content func(*column)) {
	// What moves is frozen behind the veil.
	s.paintMoving()
	s.moving, s.c.Labels = nil, s.c.Labels[:0]
	s.c.Box(all, color.NRGBA{8, 12, 18, 150})

	u, col, r := s.u, s.colors(), s.sheet()
	s.card(r, col.line)
	head := row{rect{X: r.X + 20*u, Y: r.Y + 12*u, W: r.W - 34*u, H: 32 * u}, 16 * u}
	s.button(head.right(34*u), "close", face{icon: "close"})
	head.left(s.line(head.rect, s.fonts.heading, title, canvas.Left, col.ink))
	s.line(head.rect, s.fonts.small, note, canvas.Left, col.muted)
	s.scrolled("sheet", rect{X: r.X, Y: r.Y + 52*u, W: r.W - 3*u, H: r.H - 56*u}, 20*u, content)
}

// paintOutput uses the larger type unless that would break a table's lines.
func (s *Screen) paintOutput(c *column) {
	font := s.fonts.largeMono
	if slices.ContainsFunc(s.Desk.Output, func(line string) bool { return font.Width(line) > c.W }) {
		font = s.fonts.mono
	}
	for _, line := range s.Desk.Output {
		s.write(c, font, line, s.colors().ink)
	}
}

func (s *Screen) paintGallery(c *column) {
	u, col, across := s.u, s.colors(), s.columns(280)
	width := row{c.rect, 8 * u}.split(across)[0].W - 24*u
	view := rect{Y: c.Y + s.scroll["sheet"], H: c.H}
	rows := (len(s.gallery) + across - 1) / across
	least, font := min(c.H/float64(rows)-8*u, 120*u), s.fonts.body
	if least < 42*u+3*font.Leading() {
		font = s.fonts.small
	}
	for first := 0; first < len(s.gallery); first += across {
		sources, h := s.gallery[first:min(first+across, len(s.gallery))], least
		for _, source := range sources {
			h = max(h, 42*u+height(font, source.About, width))
		}
		for i, r := range (row{c.take(h), 8 * u}).split(across)[:len(sources)] {
			source, fill := sources[i], col.button
			if s.add(Control{ID: fmt.Sprint("open ", source.Name), Rect: r, press: func(point) { s.Open(source) }}) {
				fill = col.hover
			}
			s.c.Round(r, 8*u, fill)
			if s.c.Border(r, 8*u, s.hair(), col.line); first+i == s.choice {
				s.c.Border(r, 8*u, 2.5*u, col.accent)
				if by := min(r.Y-view.Y, 0) + max(r.Bottom()-view.Bottom(), 0); s.reveal && by != 0 {
					s.scroll["sheet"], s.stale = s.scroll["sheet"]+by, true
				}
			}
			in := column{r.Inset(12*u, 8*u)}
			s.line(in.take(24*u), s.fonts.strong, source.Name, canvas.Left, col.accent)
			s.write(&in, font, source.About, col.ink)
		}
		c.take(8 * u)
	}
	s.reveal = false
}
