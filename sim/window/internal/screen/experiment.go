package screen

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

func (s *Screen) paintExperiment(c *column) {
	d := s.Desk
	if !d.CanDrop() {
		s.paintVerdict(c, 0)
		s.section(c, "Experiments")
		s.hint(c, "Experiments need a controller, and there is none here yet.")
		return
	}
	// The guarantee grows and shrinks with its caveats, so it goes last: a
	// slider must not move under the hand.
	c.Y, c.H = c.Y-10*s.u, c.H+10*s.u
	s.paintStrength(c)
	s.paintModels(c)
	s.paintRace(c)
	s.paintProbe(c)
	c.take(8 * s.u)
	s.paintVerdict(c, 0)
	if d.Scene.Inset != nil && s.driving() && c.H > 90*s.u {
		c.take(10 * s.u)
		s.paintMachine(c, c.H)
	}
}

func (s *Screen) paintProbe(c *column) {
	d, u, col := s.Desk, s.u, s.colors()
	head := s.section(c, "Your vehicle")
	head.gap = 4 * u
	if d.Probe == nil {
		s.button(head.right(70*u), "drop", face{text: "Drop", small: true})
		how := "Click in the plot to start a vehicle there."
		if _, radians := d.Scene.Heading(); radians != 0 {
			how = "Click in the plot to start a vehicle there. Keep the button down and drag to aim it."
		}
		s.hint(c, how)
		return
	}
	s.button(head.right(70*u), "pick up", face{text: "Remove", small: true})
	for _, i := range d.Hidden() {
		bar, span := row{c.take(24 * u), 2 * u}, d.Range(i)
		s.line(bar.left(62*u), s.fonts.small, span.Name, canvas.Left, col.ink)
		s.line(bar.right(58*u), s.fonts.small, number(d.Probe.State[i]), canvas.Right, col.ink)
		track := s.slider(Control{ID: "state " + span.Name, Rect: bar.rect, release: d.LetGo}, func(share float64) {
			d.Hold()
			d.SetState(i, span.Lo+share*(span.Hi-span.Lo))
		})
		s.knob(track, (d.Probe.State[i]-span.Lo)/(span.Hi-span.Lo))
	}
	c.take(4 * u)
	s.paintStatus(c, d.Answer(), false)
}

// paintStrength draws the disturbance slider, with the box that a proof covers.
func (s *Screen) paintStrength(c *column) {
	d, u, col, font := s.Desk, s.u, s.colors(), s.fonts.small
	head := s.section(c, "Disturbance")
	value := fmt.Sprintf("×%.4g the box", d.Weather.Scale)
	if !d.Scalable() {
		value = d.Disturbance().Name()
	} else if !slices.ContainsFunc(d.Scene.Task().Disturbance, func(half float64) bool { return half > 0 }) {
		value = "this task's box is empty"
	}
	s.line(head.rect, s.fonts.body, value, canvas.Right, col.ink)

	bar, last := row{c.take(28 * u), 2 * u}, float64(len(desk.Scales)-1)
	s.button(bar.left(28*u), "weaker", face{icon: "minus"})
	s.button(bar.right(28*u), "stronger", face{icon: "plus"})
	track := s.slider(Control{ID: "disturbance", Rect: bar.rect}, func(share float64) { d.SetStop(int(math.Round(share * last))) })
	box, color, name := track, col.muted, "the box"
	box.W *= float64(slices.Index(desk.Scales, 1)) / last
	if d.Proved() {
		color, name = s.color(scene.Green), "proved limit"
	}
	s.c.Round(box, 3*u, color)
	s.c.Box(rect{X: box.Right() - u, Y: track.Y - 8*u, W: 2 * u, H: 25 * u}, color)
	under := c.take(20 * u)
	s.c.Text(s.fonts.strongSmall, name, point{X: box.Right(), Y: under.Mid().Y}, canvas.Centre, color)
	for _, scale := range []float64{10, 50} {
		x := track.X + track.W*float64(slices.Index(desk.Scales, scale))/last
		s.c.Text(font, fmt.Sprintf("×%g", scale), point{X: x, Y: under.Mid().Y}, canvas.Centre, col.muted)
	}
	if d.Scalable() {
		s.knob(track, float64(d.Stop())/last)
	}
}

func (s *Screen) paintModels(c *column) {
	d, u := s.Desk, s.u
	columns := 3
	if len(d.Models()) > 6 && c.W > 290*u {
		columns = 4
	}
	for models := range slices.Chunk(d.Models(), columns) {
		c.take(4 * u)
		parts := row{c.take(26 * u), 4 * u}.split(columns)
		for i, m := range models {
			s.pushable(Control{ID: "model " + m.String(), Rect: parts[i], tip: modelTips[m] + "   ( M )"},
				face{text: m.String(), on: m == d.Weather.Model, small: true}, true, func() { d.SetModel(m) })
		}
	}
}

var modelTips = [...]string{
	desk.Uniform:   "Anywhere in the box, anew at each step",
	desk.Corners:   "A random corner of the box at each step",
	desk.Gaussian:  "Normal noise, which no box can hold",
	desk.Gusts:     "Calm, then several steps toward one corner",
	desk.Constant:  "Always the same corner, like a steady wind",
	desk.Adversary: "The corner that pushes nearest to the set's edge",
	desk.Scripted:  "The model that the script chose",
}

// paintRace lists the controllers, each with its failures so far.
func (s *Screen) paintRace(c *column) {
	d, u, col, font := s.Desk, s.u, s.colors(), s.fonts.small
	head := s.section(c, "Race")
	all := face{text: "All", small: true}
	if len(d.Racing()) > 1 {
		all.text = "None"
	}
	s.button(head.left(52*u).Inset(0, 2*u), "race", all)
	s.line(head.rect, font, "failures so far", canvas.Right, col.muted)
	for i, r := range d.Racers {
		bar := row{c.take(24 * u), 6 * u}
		name := rect{X: bar.X, Y: bar.Y, W: 24*u + min(96*u, bar.W/2.6), H: bar.H}
		if id := fmt.Sprint("rival ", i); i > 0 &&
			s.add(Control{ID: id, Rect: name, tip: s.action(id).tip(), press: func(point) { d.Enter(i) }}) {
			s.c.Round(name.Inset(-4*u, 0), 5*u, col.hover)
		}
		box, color := bar.left(18*u).Inset(0, 3*u), s.color(r.Color)
		if s.c.Border(box, 4*u, 2*u, color); r.On {
			s.c.Round(box, 4*u, color)
			s.icon("tick", box.Mid(), col.paper)
		}
		s.line(bar.left(name.Right()-bar.X), s.fonts.body, r.Name, canvas.Left, col.ink)
		switch heat := d.Heat(r); {
		case !r.On || !s.driving():
		case r.Err != nil:
			s.line(bar.rect, font, "cannot run", canvas.Right, col.muted)
		case heat == nil:
			s.line(bar.rect, font, "…", canvas.Right, col.muted)
		case len(heat.Fleet.Runs) == 1:
			s.animate(bar.Inset(-2, 0), func(t float64) { s.line(bar.rect, font, fate(heat.Fleet, t), canvas.Right, col.ink) })
		default:
			whole, runs := bar.rect, len(heat.Fleet.Runs)
			s.add(Control{ID: "failures " + r.Name, Rect: whole, tip: causes(heat.Fleet)})
			count := bar.right(72 * u)
			track := bar.Inset(0, 8*u)
			s.c.Round(track, 4*u, fade(col.line, 0.6))
			s.animate(whole.Inset(-2, 0), func(t float64) {
				failed, part := heat.Fleet.Failed(t), track
				if part.W = max(track.W*float64(failed)/float64(runs), 4*u); failed > 0 {
					s.c.Round(part, 4*u, color)
				}
				s.line(count, s.fonts.strongSmall, fmt.Sprintf("%d / %d", failed, runs), canvas.Right, col.ink)
			})
		}
	}
}

// causes counts a fleet's failures by their cause. A cross in open space is
// otherwise a riddle: a state that is not plotted may have left the domain.
func causes(f *scene.Fleet) string {
	counts := map[sim.Cause]int{}
	for _, run := range f.Runs {
		if run.Failure != nil {
			counts[run.Failure.Cause]++
		}
	}
	var parts []string
	for _, cause := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(counts[cause], " ", cause))
	}
	if parts == nil {
		return "None fails"
	}
	return "By the end: " + strings.Join(parts, ", ")
}

// fate says how a fleet of one is doing at time t.
func fate(f *scene.Fleet, t float64) string {
	switch run := f.Runs[0]; {
	case f.Failed(t) > 0:
		return "✕ " + run.Failure.Cause.String()
	case t >= float64(run.Steps()):
		return "✓ arrived"
	}
	return "on its way"
}
