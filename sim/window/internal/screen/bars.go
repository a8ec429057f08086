package screen

import (
	"cmp"
	"fmt"
	"math"

	"github.com/backreach/backreach/sim/window/internal/canvas"
)

// Title names what is on display.
func (s *Screen) Title() string { return cmp.Or(s.Desk.Scene.Title, s.Desk.Source.Name, "backreach") }

func (s *Screen) paintHeader(r rect) {
	u, col, d := s.u, s.colors(), s.Desk
	bar := row{r.Inset(10*u, 8*u), 2 * u}
	for _, b := range []struct {
		id string
		face
	}{
		{"help", face{text: "?"}}, {"full screen", face{icon: "full"}}, {"theme", face{text: "◐"}},
		{"larger", face{text: "A+"}}, {"smaller", face{text: "A−", small: true}}, {"reload", face{text: "↻"}},
	} {
		b.flat = b.id != "help"
		s.button(bar.right(32*u), b.id, b.face)
	}
	bar.gap = 10 * u
	if len(s.gallery) > 0 {
		f := face{icon: "grid", text: "Gallery"}
		if bar.W < 330*u {
			f.text = ""
		}
		s.button(bar.left(s.width(f)), "gallery", f)
	}
	title := s.Title()
	if d.Edited() {
		title += " (edited)"
	}
	font := s.fonts.heading
	if font.Width(title) > bar.W {
		font = s.fonts.strongSmall
	}
	s.line(bar.rect, font, title, canvas.Left, col.ink)
}

func (s *Screen) paintTransport(r rect) {
	u, col, p := s.u, s.colors(), &s.Desk.Play
	s.c.Box(r, col.panel)
	s.c.Box(rect{X: r.X, Y: r.Y, W: r.W, H: s.hair()}, col.line)
	bar := row{r.Inset(10*u, 9*u), 4 * u}
	play := face{icon: "play", on: true}
	if p.Playing {
		play.icon = "pause"
	}
	s.button(bar.left(34*u), "restart", face{icon: "restart", flat: true})
	s.button(bar.left(34*u), "back", face{icon: "back", flat: true})
	s.button(bar.left(46*u), "play", play)
	s.button(bar.left(34*u), "forward", face{icon: "forward", flat: true})
	s.button(bar.left(34*u), "end", face{icon: "end", flat: true})

	loop := face{text: "Loop", icon: "tick", small: true}
	if !p.Loop {
		loop.icon = "close"
	}
	s.button(bar.right(s.width(loop)), "loop", loop)
	s.button(bar.right(30*u), "faster", face{icon: "plus", flat: true})
	speed := fmt.Sprintf("×%.4g", p.Speed())
	if p.Speed() < 1 {
		speed = fmt.Sprintf("×1/%.4g", 1/p.Speed())
	}
	if bar.W > 600*u {
		speed = "speed " + speed
	}
	s.line(bar.right(max(s.fonts.small.Width(speed), s.fonts.small.Width("×1/16"))+2*u), s.fonts.small, speed, canvas.Centre, col.muted)
	s.button(bar.right(30*u), "slower", face{icon: "minus", flat: true})
	if p.Steps == 0 {
		return
	}

	clock := s.clock(bar.W > 520*u)
	readout := bar.right(max(s.fonts.body.Width(clock(float64(p.Steps))), s.fonts.body.Width(clock(0)), s.fonts.body.Width(clock(1))) + 24*u)
	end := float64(p.Steps)
	track := s.slider(Control{ID: "timeline", Rect: bar.Inset(4*u, 0), tip: "Drag to any moment   ( ← → )"},
		func(share float64) { p.Seek(share * end) })
	for k := 0; k <= p.Steps && track.W/end > 5*u; k++ {
		s.c.Box(rect{X: track.X + track.W*float64(k)/end, Y: track.Bottom() + 3*u, W: s.hair(), H: 4 * u}, col.line)
	}
	s.animate(r, func(t float64) {
		done := track
		done.W *= t / end
		s.c.Round(done, 3*u, col.accent)
		s.knob(track, t/end)
		s.line(readout.Inset(4*u, 0), s.fonts.body, clock(t), canvas.Left, col.ink)
	})
}

// clock returns how the time is read out, in seconds too if there is room.
func (s *Screen) clock(roomy bool) func(t float64) string {
	d := s.Desk
	if d.Tour != nil && d.Tour.Slide.Clock != nil {
		return d.Tour.Slide.Clock
	}
	dt := d.Scene.Dt
	return func(t float64) string {
		text := fmt.Sprintf("step %d / %d", int(t), d.Play.Steps)
		if roomy && dt > 0 {
			digits := min(max(0, int(math.Ceil(-math.Log10(dt)-1e-9))), 6)
			text += fmt.Sprintf("  ·  %.*f s", digits, math.Floor(t)*dt)
		}
		return text
	}
}
