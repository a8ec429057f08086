package screen

import "github.com/backreach/backreach/sim/window/internal/canvas"

// help holds, under each heading, pairs of a key and what it does.
var help = []struct {
	heading string
	pairs   []string
}{
	{"Panels", []string{
		"W", "watch the controller drive",
		"T", "tour: how it was made",
		"X", "experiment",
		"E", "edit the task",
		"I", "the whole guarantee",
		"O", "what the script printed",
		"G", "gallery of scenarios",
		"Shift+PgUp", "scroll; also PgDn",
	}},
	{"Playback", []string{
		"Space", "play or pause",
		"←  →", "one step back, forward",
		"Home  End", "the beginning, the end",
		"[  ]", "slower, faster",
		"L", "loop",
	}},
	{"Tour", []string{
		"PgUp  PgDn", "previous, next stage",
		",  .", "the step in close-up",
	}},
	{"Experiment", []string{
		"click, drag", "drop a vehicle and aim it",
		"D", "drop one at the pointer",
		",  .", "turn it",
		"Del", "take it away",
		"↓  ↑", "weaker, stronger disturbance",
		"M", "next disturbance model",
		"R", "race all rivals, or none",
		"Ctrl+1 … 6", "race one rival",
	}},
	{"Edit", []string{
		"drag", "move, or reshape by a handle",
		"Tab", "select the next item",
		"arrows", "move it; with Shift, resize",
		"B  C  A", "add a box, circle, triangle",
		"Del", "delete an obstacle",
		"Ctrl+Z", "undo; Ctrl+Y redoes",
		"Ctrl+S", "save as a new Lua file",
	}},
	{"Plot", []string{
		"+  −  wheel", "zoom",
		"right drag", "pan; also Ctrl+arrows",
		"P", "pan with the left button",
		"0", "show everything",
		"H  V", "horizontal, vertical axis",
		"1 … 9", "show or hide a layer",
		"PgUp  PgDn", "the script's other pictures",
	}},
	{"Window", []string{
		"K", "light or dark",
		"<  >", "smaller, larger text",
		"F", "full screen",
		"F5", "run the script again",
		"?", "this help",
		"Esc", "close, or let go",
	}},
}

func (s *Screen) paintHelp(c *column) {
	u, col := s.u, s.colors()
	across := min(s.columns(290), 3)
	lines := 0
	for _, group := range help {
		lines += len(group.pairs)/2 + 2
	}
	var columns []column
	for _, part := range (row{c.rect, 14 * u}).split(across) {
		columns = append(columns, column{part})
	}
	font := s.fonts.small
	if columns[0].W > 345*u {
		font = s.fonts.body
	}
	done, lowest := 0, c.Y
	for _, group := range help {
		size := len(group.pairs)/2 + 2
		in := &columns[(2*done+size)*across/(2*lines)]
		done += size
		s.line(in.take(30*u), s.fonts.strong, group.heading, canvas.Left, col.accent)
		for i := 0; i < len(group.pairs); i += 2 {
			bar := row{in.take(font.Leading() + 8*u), 4 * u}
			s.line(bar.left(100*u), s.fonts.strongSmall, group.pairs[i], canvas.Left, col.ink)
			s.line(bar.rect, font, group.pairs[i+1], canvas.Left, col.ink)
		}
		lowest = max(lowest, in.Y)
		in.take(16 * u)
	}
	c.take(lowest - c.Y)
}
