package screen

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// paintMessages draws what lies over the plot: the desk's stamp, a fault, and a
// passing notice.
func (s *Screen) paintMessages() {
	d, u := s.Desk, s.u
	room := s.plot.rect.Inset(10*u, 10*u)
	if stamp := d.Stamp(); stamp.Headline != "" {
		s.paintStamp(room, stamp)
		room.Y, room.H = room.Y+40*u, room.H-40*u
	}
	room = room.Inset(max(0, room.W-640*u)/2, 0)
	if d.Fault != nil {
		// The message keeps clear of what is being edited.
		outline := d.Outline(d.Selected)
		top := outline != nil && s.plot.pixel(outline[0]).Y > room.Mid().Y+room.H/8
		if h := s.paintFault(room, d.Fault, top); !top {
			room.H -= h + 8*u
		}
	}
	if d.Notice != "" {
		width := min(s.fonts.body.Width(d.Notice)+28*u, room.W)
		h := height(s.fonts.body, d.Notice, width-26*u) + 18*u
		r := rect{X: room.Mid().X - width/2, Y: room.Bottom() - h, W: width, H: h}
		s.card(r, s.colors().accent)
		s.write(&column{r.Inset(13*u, 9*u)}, s.fonts.body, d.Notice, s.colors().ink)
	}
}

// paintStamp draws a few words at the top of the room, where they hide least of the path.
func (s *Screen) paintStamp(room rect, stamp desk.Status) {
	u := s.u
	var path []scene.Point
	if p := s.Desk.Scene.Path(); p != nil {
		path = s.Desk.Scene.Trace(p.States)
	}
	best, most := rect{}, -1.0
	for _, align := range []float64{canvas.Centre, canvas.Left, canvas.Right} {
		r := rect{Y: room.Y, W: min(s.fonts.strong.Width(stamp.Headline)+28*u, room.W), H: 32 * u}
		r.X = room.X + align*(room.W-r.W)
		gap := 90 * u // which is enough
		for _, p := range path {
			at := s.plot.pixel(p)
			gap = min(gap, max(r.X-at.X, at.X-r.Right(), at.Y-r.Bottom(), r.Y-at.Y, 0))
		}
		if gap > most || best.W == 0 {
			best, most = r, gap
		}
	}
	fill, _ := s.tone(stamp.Tone)
	ink := s.colors().paper
	if stamp.Tone == desk.Outdated {
		fill, ink = s.color(scene.Orange), s.color(scene.Black)
	}
	s.covers = append(s.covers, best.Pixels())
	s.c.Round(best, 6*u, fill)
	s.line(best, s.fonts.strong, stamp.Headline, canvas.Centre, ink)
}

// paintFault draws an error at the bottom or the top of the room, and returns its height.
func (s *Screen) paintFault(room rect, f *scene.Fault, top bool) float64 {
	u, col, fonts, red := s.u, s.colors(), s.fonts, s.color(scene.Red)
	title := "This did not work"
	switch {
	case f.Line > 0:
		title = fmt.Sprintf("Line %d of %s", f.Line, filepath.Base(f.File))
	case f.File != "":
		title = filepath.Base(f.File)
	case s.Desk.Edited():
		title = "This task could not be solved"
	}
	brief := func(text string) string { // a script can raise an error of any length
		return strings.TrimSpace(strings.ToValidUTF8(text[:min(len(text), 4000)], ""))
	}
	source, message, remedy := brief(f.Source), brief(f.Message), brief(f.Remedy)
	width := room.W - 32*u
	h := 58*u + height(fonts.body, message, width)
	if source != "" {
		h += min(height(fonts.mono, source, width-16*u), 3*fonts.mono.Leading()) + 18*u
	}
	if remedy != "" {
		remedy = "→ " + remedy
		h += height(fonts.body, remedy, width) + 6*u
	}
	h = min(h, room.H)
	r := rect{X: room.X, Y: room.Bottom() - h, W: room.W, H: h}
	if top {
		r.Y = room.Y
	}
	s.card(r, red)

	head := row{rect{X: r.X + 16*u, Y: r.Y + 9*u, W: r.W - 26*u, H: 28 * u}, 6 * u}
	s.button(head.right(30*u), "close", face{icon: "close", flat: true})
	if s.Desk.Edited() && s.Desk.CanUndo() {
		undo := face{text: "↶ Undo", on: true}
		s.button(head.right(s.width(undo)), "undo", undo)
	}
	s.line(head.rect, fonts.strong, title, canvas.Left, red)
	s.scrolled("fault", rect{X: r.X, Y: r.Y + 43*u, W: r.W - 2*u, H: r.H - 46*u}, 15*u, func(c *column) {
		if source != "" {
			lines := fonts.mono.Wrap(source, width-16*u)
			lines = lines[:min(len(lines), 3)]
			box := c.take(float64(len(lines))*fonts.mono.Leading() + 12*u)
			s.c.Round(box, 4*u, fade(red, 0.13))
			s.write(&column{box.Inset(8*u, 6*u)}, fonts.mono, strings.Join(lines, "\n"), col.ink)
			c.take(6 * u)
		}
		s.write(c, fonts.body, message, col.ink)
		if remedy != "" {
			c.take(6 * u)
			s.write(c, fonts.body, remedy, col.muted)
		}
	})
	return h
}
