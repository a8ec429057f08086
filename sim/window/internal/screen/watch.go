package screen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// maxStrips bounds the small plots of inputs.
const maxStrips = 8

func (s *Screen) paintWatch(c *column) {
	d, u := s.Desk, s.u
	var heat *desk.Heat
	if len(d.Racers) > 0 && s.driving() {
		heat = d.Heat(d.Racers[0])
	}
	// The plots and the machine keep their least room; the guarantee gets the rest.
	strips, machine := 0.0, 0.0
	if heat != nil {
		strips = float64(min(len(heat.Inputs), maxStrips) + 1)
	}
	if d.Scene.Inset != nil && s.driving() {
		machine = 170 * u
	}
	_, pages := d.Pages()
	inline := d.Scene.Task() == nil // the panel is free for what was printed
	room := c.H - strips*84*u - machine - 64*u
	if pages > 1 || len(d.Output) > 0 {
		room -= 36 * u
	}
	s.paintVerdict(c, min(room, 200*u))
	if pages > 1 || len(d.Output) > 0 {
		c.take(8 * u)
		s.paintScriptBar(row{c.take(28 * u), 2 * u})
	}
	if machine > 0 {
		c.take(10 * u)
		s.paintMachine(c, max(c.H-strips*84*u, 110*u))
	}
	if heat != nil {
		s.paintStrips(c, heat, min(max(math.Floor(c.H/strips), 62*u), 150*u))
	}
	if inline {
		c.take(10 * u)
		for _, line := range d.Output {
			s.write(c, s.fonts.small, line, s.colors().ink)
			c.take(4 * u)
		}
	}
}

// paintScriptBar leads to what else the script made: other pictures, and text.
func (s *Screen) paintScriptBar(bar row) {
	d, u := s.Desk, s.u
	printed := face{text: "What the script printed", small: true}
	if page, count := d.Pages(); count > 1 {
		s.button(bar.left(28*u), "previous page", face{icon: "back"})
		s.line(bar.left(104*u), s.fonts.small, fmt.Sprintf("picture %d of %d", page+1, count), canvas.Centre, s.colors().ink)
		s.button(bar.left(28*u), "next page", face{icon: "forward"})
		bar.left(4 * u)
		printed.text = "Printed"
	}
	if len(d.Output) > 0 {
		s.button(bar.rect, "printed", printed)
	}
}

// paintMachine draws the script's own drawing of the machine, where that does
// not belong in the plot.
func (s *Screen) paintMachine(c *column, room float64) {
	d, u := s.Desk, s.u
	x, y := d.Scene.Inset[0], d.Scene.Inset[1]
	r := c.take(min(max(c.W*(y.Hi-y.Lo)/(x.Hi-x.Lo)+16*u, 70*u), room, 260*u))
	s.c.Round(r, 8*u, s.colors().paper)
	s.c.Border(r, 8*u, s.hair(), s.colors().line)
	m := fit(r.Inset(4*u, 4*u), x, y, true)
	s.animate(m.rect, func(t float64) {
		fleets := s.fleets()
		if len(d.Racers) == 0 {
			fleets = append(fleets, d.Scene.Fleet)
		}
		for _, f := range fleets {
			if len(fleets) > 1 {
				f = thinned(f, desk.FleetSize)
			}
			s.paintMarks(&m, d.Scene.Machine(f, t))
		}
	})
}

// paintStrips draws each input against its limits, and the distance to the set's edge.
func (s *Screen) paintStrips(c *column, heat *desk.Heat, each float64) {
	task := s.Desk.Scene.Task()
	for i, band := range heat.Inputs[:min(len(heat.Inputs), maxStrips)] {
		lo, hi := task.Limits.Lo[i], task.Limits.Hi[i]
		s.paintStrip(c.take(each), strip{
			title: task.System.Inputs[i], band: band, held: true, lo: lo, hi: hi,
			lines:  []scene.Tick{{Value: lo, Label: number(lo)}, {Value: hi, Label: number(hi)}},
			format: number,
		})
	}
	lo := 0.0
	if len(heat.Room.Lo) > 0 {
		lo = max(min(0, slices.Min(heat.Room.Lo)), -1)
	}
	s.paintStrip(c.take(each), strip{
		title: "distance to set's edge", band: heat.Room, lo: lo, hi: 1,
		lines: []scene.Tick{{Value: 0, Label: "edge"}}, top: "centre",
		format: func(v float64) string {
			if v < 0 {
				return "outside"
			}
			return fmt.Sprintf("%.0f%%", 100*v)
		},
	})
}

func number(v float64) string {
	text := fmt.Sprintf("%.3g", v)
	if size := math.Abs(v); size >= 1000 && size < 1e6 {
		text = fmt.Sprintf("%.0f", v)
	}
	return strings.ReplaceAll(text, "-", "−")
}

// strip is a small plot against time.
type strip struct {
	title  string
	band   desk.Band
	held   bool // a value lasts for its whole step
	lo, hi float64
	lines  []scene.Tick // not to be crossed
	top    string
	format func(float64) string
}

func (s *Screen) paintStrip(r rect, p strip) {
	u, col, font := s.u, s.colors(), s.fonts.small
	head := row{rect{X: r.X, Y: r.Y + 6*u, W: r.W, H: 22 * u}, 4 * u}
	value := head.right(62 * u)
	s.line(head.rect, s.fonts.strongSmall, p.title, canvas.Left, col.ink)

	margin := max(font.Width("centre"), s.widest(p.lines)) + 6*u
	frame := rect{X: r.X + margin, Y: head.Bottom(), W: r.W - margin, H: r.Bottom() - head.Bottom()}.Snap()
	pad := max(p.hi-p.lo, 1e-9) * 8 * u / max(frame.H-16*u, 1)
	m := fit(frame, scene.Axis{Hi: float64(max(s.Desk.Scene.Steps, 1))}, scene.Axis{Lo: p.lo - pad, Hi: p.hi + pad}, false)
	s.c.Box(frame, col.paper)
	s.c.Border(frame, 0, s.hair(), col.line)
	label := func(text string, v float64) {
		s.c.Text(font, text, point{X: frame.X - 5*u, Y: m.pixel(scene.Point{0, v}).Y}, canvas.Right, col.muted)
	}
	label(p.top, p.hi)
	trace := func(values []float64) (points []scene.Point) {
		for k, v := range values {
			v = min(max(v, m.y.Lo-pad), m.y.Hi+pad)
			if points = append(points, scene.Point{float64(k), v}); p.held {
				points = append(points, scene.Point{float64(k + 1), v})
			}
		}
		return points
	}
	upper := trace(p.band.Hi)
	slices.Reverse(upper)
	marks := []scene.Mark{{Points: append(trace(p.band.Lo), upper...), Fill: scene.Vehicle.Faded(0.35)}}
	for _, l := range p.lines {
		label(l.Label, l.Value)
		marks = append(marks, scene.Mark{Form: scene.Trace, Points: []scene.Point{{0, l.Value}, {m.x.Hi, l.Value}},
			Stroke: scene.Red.Solid(), Width: 1.3, Dashed: true})
	}
	restore := s.c.Clip(frame)
	s.paintMarks(&m, append(marks, scene.Mark{Form: scene.Trace, Points: trace(p.band.First), Stroke: scene.Ink.Solid(), Width: 1.5}))
	restore()

	s.animate(r.Inset(-2, 0), func(t float64) {
		x := m.pixel(scene.Point{t, 0}).X
		s.c.Line(canvas.Pen{Color: col.accent, Width: 2 * u}, point{X: x, Y: frame.Y}, point{X: x, Y: frame.Bottom()})
		if count := len(p.band.First); count > 0 {
			s.line(value, font, p.format(p.band.First[min(int(t), count-1)]), canvas.Right, col.ink)
		}
	})
}

// paintChart draws one of the tour's charts. Its axes stay as they are at time 0.
func (s *Screen) paintChart(r rect, at func(t float64) desk.Chart) {
	u, chart := s.u, at(0)
	s.line(rect{X: r.X, Y: r.Y, W: r.W, H: 24 * u}, s.fonts.strongSmall, chart.Title, canvas.Left, s.colors().ink)
	frame := rect{Y: r.Y + 28*u, H: r.H - 50*u}
	yTicks := chart.Y.Ticks(max(2, int(frame.H/(24*u))))
	if chart.Log {
		yTicks = nil
		every := math.Ceil((chart.Y.Hi - chart.Y.Lo) / max(frame.H/(17*u), 1))
		for power := math.Ceil(chart.Y.Lo); power <= chart.Y.Hi; power += every {
			yTicks = append(yTicks, scene.Tick{Value: power, Label: number(math.Pow(10, power))})
		}
	}
	frame.X = r.X + s.widest(yTicks) + 8*u
	frame.W = r.Right() - frame.X
	m := fit(frame.Snap(), chart.X, chart.Y, false)
	xTicks := s.spacedTicks(chart.X, frame.W, 44*u)
	s.paintGrid(&m, xTicks, yTicks)
	s.c.Border(m.rect, 0, s.hair(), s.colors().line)
	s.paintTicks(&m, xTicks, yTicks)
	s.animate(m.rect, func(t float64) { s.paintMarks(&m, at(t).Marks) })
}
