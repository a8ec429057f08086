package screen

import (
	"math"
	"slices"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

var tabs = [...]struct{ id, text string }{
	Watch: {"watch", "Watch"}, Tour: {"tour", "Tour"}, Experiment: {"experiment", "Experiment"}, Edit: {"edit", "Edit"},
}

func (s *Screen) paintPanel(r rect, top float64) {
	u, col := s.u, s.colors()
	s.c.Box(r, col.panel)
	s.c.Box(rect{X: r.X, W: s.hair(), H: r.H}, col.line)
	bar := row{rect{X: r.X, W: r.W, H: top}.Inset(14*u, 8*u), 4 * u}
	small, spare := bar.W < 290*u, bar.W-3*bar.gap
	for _, tab := range tabs {
		spare -= s.width(face{text: tab.text, small: small})
	}
	for m, tab := range tabs {
		f := face{text: tab.text, on: s.Mode == Mode(m), small: small}
		s.button(bar.left(s.width(f)+spare/4), tab.id, f)
	}
	s.scrolled("panel", rect{X: r.X, Y: top, W: r.W, H: r.H - top}, 14*u, func(c *column) {
		c.take(2 * u)
		[...]func(*column){Watch: s.paintWatch, Tour: s.paintTour, Experiment: s.paintExperiment, Edit: s.paintEdit}[s.Mode](c)
	})
}

// paintVerdict draws the guarantee, with as many of its sentences as fit in
// room. The rest are a click away.
func (s *Screen) paintVerdict(c *column, room float64) {
	d, u := s.Desk, s.u
	status := d.Status()
	all, width := status.Lines, c.W-24*u
	for i, line := range all {
		if room -= height(s.fonts.small, line, width) + 5*u; room < 0 && !s.details {
			status.Lines = all[:i]
			break
		}
	}
	more := len(status.Lines) < len(all) || s.details && len(all) > 0
	box := s.paintStatus(c, status, more)
	if more {
		f := face{text: "▾", flat: true}
		if s.details {
			f.text = "▴"
		}
		s.button(rect{X: box.Right() - 32*u, Y: box.Y + 7*u, W: 26 * u, H: 26 * u}, "details", f)
	}
	if d.Solving() {
		s.paintProgress(c)
	}
}

// paintStatus draws a status as a tinted card, and returns the card.
func (s *Screen) paintStatus(c *column, status desk.Status, button bool) rect {
	u, fonts, col := s.u, s.fonts, s.colors()
	tone, sign := s.tone(status.Tone)
	width, headWidth := c.W-24*u, c.W-54*u
	if button {
		headWidth -= 22 * u
	}
	h := 20*u + height(fonts.strong, status.Headline, headWidth)
	for _, line := range status.Lines {
		h += height(fonts.small, line, width) + 5*u
	}
	if status.Caveat != "" {
		h += height(fonts.strongSmall, status.Caveat, width) + 5*u
	}
	box := c.take(math.Ceil(h))
	s.c.Round(box, 8*u, col.back)
	s.c.Round(box, 8*u, fade(tone, 0.1))
	s.c.Border(box, 8*u, 1.5*u, tone)

	in := column{box.Inset(12*u, 10*u)}
	badge := point{X: in.X + 11*u, Y: in.Y + fonts.strong.Leading()/2}
	s.c.Disc(badge, 11*u, tone)
	if icons[sign] != nil {
		s.icon(sign, badge, col.paper)
	} else {
		s.c.Text(fonts.strong, sign, badge, canvas.Centre, col.paper)
	}
	head := column{rect{X: in.X + 30*u, Y: in.Y, W: headWidth}}
	s.write(&head, fonts.strong, status.Headline, col.ink)
	in.Y = head.Y
	if status.Caveat != "" {
		in.take(5 * u)
		s.write(&in, fonts.strongSmall, status.Caveat, s.warning())
	}
	for _, line := range status.Lines {
		in.take(5 * u)
		s.write(&in, fonts.small, line, col.ink)
	}
	return box
}

// paintProgress draws a bar for each stage of the work.
func (s *Screen) paintProgress(c *column) {
	u, col, p := s.u, s.colors(), s.Desk.Progress
	c.take(10 * u)
	stages := sim.Stages()
	now := slices.Index(stages, p.Stage)
	for i, part := range (row{c.take(30 * u), 4 * u}).split(len(stages)) {
		bar, font, ink := rect{X: part.X, Y: part.Y, W: part.W, H: 7 * u}, s.fonts.small, col.muted
		s.c.Round(bar, 3*u, col.line)
		if i == now {
			font, ink = s.fonts.strongSmall, col.ink
			bar.W *= min(max(float64(p.Done)/float64(max(p.Total, 1)), 0.12), 1)
		}
		if i <= now {
			s.c.Round(bar, 3*u, col.accent)
		}
		s.line(rect{X: part.X, Y: part.Y + 10*u, W: part.W, H: 20 * u}, font, stages[i], canvas.Centre, ink)
	}
}

// hint draws a paragraph of advice.
func (s *Screen) hint(c *column, text string) {
	s.write(c, s.fonts.small, text, s.colors().muted)
	c.take(4 * s.u)
}

// buttons draws a row of equal buttons: an action's id and its text for each.
func (s *Screen) buttons(c *column, pairs ...string) {
	for i, part := range (row{c.take(32 * s.u), 6 * s.u}).split(len(pairs) / 2) {
		s.button(part, pairs[2*i], face{text: pairs[2*i+1], small: part.W < 90*s.u})
	}
	c.take(6 * s.u)
}

func (s *Screen) paintEdit(c *column) {
	d, u := s.Desk, s.u
	top := c.Y
	s.paintVerdict(c, 0)
	c.take(max(top+104*u-c.Y, 0)) // so that the buttons stay put as the verdict changes
	s.section(c, "Change the task")
	if d.Scene.Task() == nil && !d.Solving() {
		s.hint(c, "There is no task here to edit.")
		return
	}
	if !d.CanEdit() && !d.Edited() {
		s.hint(c, "A task can be edited once its script has finished.")
		return
	}
	s.hint(c, "Drag an obstacle, the start or the target, or drag its handles to reshape it. The task is solved again when you let go.")
	c.take(2 * u)
	s.buttons(c, "add box", "+ Box", "add circle", "+ Circle", "add triangle", "+ Triangle")
	s.buttons(c, "undo", "↶ Undo", "redo", "↷ Redo")
	s.buttons(c, "save", "Save as a new Lua file")

	name, lines := d.Describe(d.Selected)
	s.section(c, "Selection")
	s.buttons(c, "select", "Select next", "delete", "Delete")
	s.write(c, s.fonts.strong, name, s.colors().ink)
	for _, line := range lines {
		s.write(c, s.fonts.body, line, s.colors().ink)
	}
}

func (s *Screen) paintTour(c *column) {
	d, u, col := s.Desk, s.u, s.colors()
	tour := d.Tour
	slide := tour.Slide
	nav := row{c.take(32 * u), 4 * u}
	s.button(nav.left(32*u), "previous stage", face{icon: "back"})
	s.button(nav.right(32*u), "next stage", face{icon: "forward"})
	nav.gap = 2 * u
	for i, part := range nav.split(len(tour.Stages)) {
		f := face{text: string(rune('1' + i)), on: i == tour.At, flat: true}
		s.pushable(Control{ID: "stage " + tour.Stages[i], Rect: part, tip: tour.Stages[i]}, f, true, func() { d.Visit(i) })
	}
	c.take(10 * u)
	s.write(c, s.fonts.heading, slide.Title, col.ink)
	if d.Stale() { // a caption would speak of the old solution as if it held
		slide = desk.Slide{Caption: []string{"The tour goes on once the task on display is solved."}}
	}
	// Controls come before all that changes in height, so that they stay under the hand.
	if slide.CloseUp {
		s.paintFocus(c)
	}
	if slide.Driving {
		s.paintStrength(c)
	}

	// The caption gives way to the chart and the verdict, by growing smaller.
	verdict := 76 * u
	if caveat := d.Status().Caveat; caveat != "" {
		verdict += height(s.fonts.strongSmall, caveat, c.W-24*u) + 5*u
	}
	below, font := verdict, s.fonts.body
	if slide.Chart != nil {
		below += 135 * u
	}
	for _, text := range slide.Caption {
		below += height(font, text, c.W) + 7*u
	}
	if below > c.H {
		font = s.fonts.small
	}
	for _, text := range slide.Caption {
		c.take(7 * u)
		s.write(c, font, text, col.ink)
	}
	if slide.Chart != nil {
		c.take(6 * u)
		s.paintChart(c.take(min(max(c.H-verdict, 120*u), 230*u)), slide.Chart)
	}
	c.take(12 * u)
	s.paintVerdict(c, 0)
}

// paintFocus draws the choice of the step that a close-up is about.
func (s *Screen) paintFocus(c *column) {
	d, u := s.Desk, s.u
	c.take(10 * u)
	bar, last := row{c.take(30 * u), 4 * u}, float64(max(d.Scene.Steps-1, 1))
	s.line(bar.left(42*u), s.fonts.strong, "Step", canvas.Left, s.colors().ink)
	s.button(bar.left(30*u), "earlier step", face{icon: "minus"})
	s.button(bar.right(30*u), "later step", face{icon: "plus"})
	track := s.slider(Control{ID: "focus", Rect: bar.rect}, func(share float64) { d.Focus(int(math.Round(share * last))) })
	s.knob(track, float64(d.Tour.Step)/last)
}
