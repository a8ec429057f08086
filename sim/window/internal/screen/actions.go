package screen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// action is something that the user can do, by key or by a control of the same id.
type action struct {
	id    string
	keys  string      // separated by spaces; the first is the one shown
	label string      // for its tip
	can   func() bool // nil means always
	run   func()
}

func (a action) enabled() bool { return a.can == nil || a.can() }

func (s *Screen) action(id string) action {
	return s.actions[slices.IndexFunc(s.actions, func(a action) bool { return a.id == id })]
}

// Key does what a key stands for: the first action with it that is possible now.
func (s *Screen) Key(key string) {
	s.stale = true
	if s.overlay != noOverlay && s.overlayKey(key) {
		return
	}
	for _, a := range s.actions {
		if slices.Contains(strings.Fields(a.keys), key) && a.enabled() {
			a.run()
			return
		}
	}
}

func (s *Screen) allActions() []action {
	return slices.Concat(s.editActions(), s.tourActions(), s.experimentActions(), s.playActions(), s.viewActions(), s.windowActions())
}

var directions = []struct {
	name string
	x, y float64
}{{"left", -1, 0}, {"right", 1, 0}, {"up", 0, 1}, {"down", 0, -1}}

func (s *Screen) editActions() []action {
	d := s.Desk
	add := func(id, key, label string, form desk.Form) action {
		return action{id, key, label, func() bool { return s.Mode == Edit && d.CanAdd(form) }, func() { d.Add(form) }}
	}
	actions := []action{
		add("add box", "b", "Add a box", desk.Box),
		add("add circle", "c", "Add a circle", desk.Circle),
		add("add triangle", "a", "Add a triangle", desk.Triangle),
		{"select", "tab", "Select the next item", func() bool { return s.Mode == Edit && d.CanEdit() }, d.SelectNext},
		{"delete", "delete backspace", "Delete the selected obstacle", d.CanDelete, d.Delete},
		{"undo", "ctrl+z", "Undo", d.CanUndo, d.Undo},
		{"redo", "ctrl+y ctrl+shift+z", "Redo", d.CanRedo, d.Redo},
		{"save", "ctrl+s", "Save the task as a new Lua file", d.CanSave, d.Save},
	}
	selected := func() bool { return d.Selected.Kind != desk.Nothing }
	for _, to := range directions {
		actions = append(actions,
			action{"move " + to.name, to.name, "", selected, func() { d.Nudge(to.x, to.y, false) }},
			action{"resize " + to.name, "shift+" + to.name, "", selected, func() { d.Nudge(to.x, to.y, true) }})
	}
	return actions
}

func (s *Screen) tourActions() []action {
	d := s.Desk
	stage := func(id, keys, label string, by int) action {
		return action{id, keys, label,
			func() bool { return d.Tour != nil && d.Tour.At+by >= 0 && d.Tour.At+by < len(d.Tour.Stages) },
			func() { d.Visit(d.Tour.At + by) }}
	}
	closeUp := func() bool { return d.Tour != nil && d.Tour.Slide.CloseUp }
	paged := func() bool {
		_, count := d.Pages()
		return count > 1 && d.Tour == nil
	}
	return []action{
		stage("next stage", "pagedown enter", "Next stage", 1),
		stage("previous stage", "pageup", "Previous stage", -1),
		{"earlier step", ",", "The step before", closeUp, func() { d.Focus(d.Tour.Step - 1) }},
		{"later step", ".", "The step after", closeUp, func() { d.Focus(d.Tour.Step + 1) }},
		{"next page", "pagedown", "What the script showed next", paged, func() { d.Turn(1) }},
		{"previous page", "pageup", "What the script showed before", paged, func() { d.Turn(-1) }},
	}
}

func (s *Screen) experimentActions() []action {
	d := s.Desk
	driven := func() bool { return len(d.Racers) > 0 && (d.Tour == nil || d.Tour.Slide.Driving) }
	// shown brings the panel of an experiment into view, so that it is seen to change.
	shown := func(run func()) func() {
		return func() {
			if s.Mode == Watch {
				s.SetMode(Experiment)
			}
			run()
		}
	}
	turn := func(id, key string, by float64) action {
		return action{id, key, "", func() bool { return d.Probe != nil && d.CanDrop() && len(d.Hidden()) > 0 }, func() {
			i := d.Hidden()[0]
			span := d.Range(i)
			d.SetState(i, d.Probe.State[i]+by*(span.Hi-span.Lo)/40)
		}}
	}
	actions := []action{
		{"drop", "d", "Drop a vehicle at the pointer, or at the start", d.CanDrop, s.dropByKey},
		{"pick up", "delete backspace", "Take your vehicle away", func() bool { return d.Probe != nil }, d.PickUp},
		turn("turn down", ",", -1), turn("turn up", ".", 1),
		{"stronger", "up", "A stronger disturbance", driven, shown(func() { d.Strengthen(true) })},
		{"weaker", "down", "A weaker disturbance", driven, shown(func() { d.Strengthen(false) })},
		{"model", "m", "The next disturbance model", driven, shown(d.NextModel)},
		{"race", "r", "Race all rivals, or none", d.CanDrop, shown(d.Rematch)},
	}
	for i := 1; i <= 6; i++ {
		actions = append(actions, action{fmt.Sprint("rival ", i), fmt.Sprint("ctrl+", i), "Race this rival, or not",
			func() bool { return d.CanDrop() && i < len(d.Racers) }, shown(func() { d.Enter(i) })})
	}
	return actions
}

func (s *Screen) dropByKey() {
	d := s.Desk
	at := d.Scene.Place(0, d.Scene.Path().States[0])
	if s.hover == "plot" {
		at = s.plot.world(s.at)
	}
	s.SetMode(Experiment)
	d.Drop(at)
	d.LetGo()
}

func (s *Screen) playActions() []action {
	p := &s.Desk.Play
	timed := func() bool { return p.Steps > 0 }
	return []action{
		{"play", "space", "Play or pause", timed, p.Toggle},
		{"restart", "home", "Play from the beginning", timed, p.Restart},
		{"end", "end", "Go to the end", timed, func() { p.Seek(float64(p.Steps)) }},
		{"back", "left", "One step back", timed, func() { p.Step(false) }},
		{"forward", "right", "One step forward", timed, func() { p.Step(true) }},
		{"slower", "[", "Slower", timed, func() { p.Faster(-1) }},
		{"faster", "]", "Faster", timed, func() { p.Faster(1) }},
		{"loop", "l", "Start again at the end", nil, func() { p.Loop = !p.Loop }},
	}
}

func (s *Screen) viewActions() []action {
	d := s.Desk
	zoom := func(factor float64) func() { return func() { d.Zoom(factor, s.plot.world(s.plot.rect.Mid())) } }
	actions := []action{
		{"zoom in", "+ =", "Zoom in", nil, zoom(1.4)},
		{"zoom out", "-", "Zoom out", nil, zoom(1 / 1.4)},
		{"fit", "0", "Show everything", nil, d.Fit},
		{"pan", "p", "Drag to pan, as the right button does", nil, func() { s.panning = !s.panning }},
		{"horizontal", "h", "What the horizontal axis shows", nil, func() { d.PlotNext(0) }},
		{"vertical", "v", "What the vertical axis shows", nil, func() { d.PlotNext(1) }},
	}
	for _, to := range directions {
		actions = append(actions, action{"pan " + to.name, "ctrl+" + to.name, "", nil, func() {
			d.Pan(scene.Point{to.x * s.plot.rect.W / s.plot.sx / 10, to.y * s.plot.rect.H / s.plot.sy / 10})
		}})
	}
	for i := range 9 {
		actions = append(actions, action{fmt.Sprint("layer ", i+1), fmt.Sprint(i + 1), "Show or hide",
			func() bool { return i < len(s.legend) }, func() { s.toggle(s.legend[i]) }})
	}
	return actions
}

func (s *Screen) windowActions() []action {
	d := s.Desk
	mode := func(id, key, label string, m Mode) action {
		return action{id, key, label, nil, func() { s.SetMode(m) }}
	}
	scroll := func(id, key string, by float64) action {
		return action{id, key, "", nil, func() { s.scroll["panel"] += by * s.u }}
	}
	return []action{
		mode("watch", "w", "Watch the controller drive", Watch),
		mode("tour", "t", "How it was made, stage by stage", Tour),
		mode("experiment", "x", "Drop a vehicle, disturb, race", Experiment),
		mode("edit", "e", "Change the task", Edit),
		{"gallery", "g", "Choose a scenario", func() bool { return len(s.gallery) > 0 }, func() { s.show(galleryOverlay) }},
		{"help", "? f1", "Help", nil, func() { s.show(helpOverlay) }},
		{"printed", "o", "What the script printed", func() bool { return len(d.Output) > 0 }, func() { s.show(outputOverlay) }},
		{"details", "i", "All that is guaranteed, and all that is not", nil, func() { s.details = !s.details }},
		{"reload", "f5 ctrl+r", "Run the script again", func() bool { return d.Source.Run != nil }, d.Reload},
		{"theme", "k", "Light or dark", nil, func() { s.Theme = scene.Dark - s.Theme }},
		{"smaller", "< ctrl+-", "Smaller text", func() bool { return s.textSize > smallestText }, func() { s.textSize-- }},
		{"larger", "> ctrl+= ctrl++", "Larger text", func() bool { return s.textSize < largestText }, func() { s.textSize++ }},
		{"full screen", "f f11", "Full screen", nil, func() { s.Fullscreen = !s.Fullscreen }},
		scroll("scroll up", "shift+pageup", -120), scroll("scroll down", "shift+pagedown", 120),
		{"close", "escape", "Close", nil, s.escape},
	}
}

// escape backs out of one thing, the most recent first. It never quits.
func (s *Screen) escape() {
	switch d := s.Desk; {
	case s.overlay != noOverlay:
		s.overlay = noOverlay
	case d.Fault != nil:
		d.Dismiss()
	case d.Selected.Kind != desk.Nothing:
		d.Deselect()
	case d.Probe != nil:
		d.PickUp()
	default:
		s.Fullscreen = false
	}
}

var keyNames = strings.NewReplacer("ctrl+", "Ctrl+", "shift+", "Shift+", "pagedown", "PgDn", "pageup", "PgUp",
	"left", "←", "right", "→", "up", "↑", "down", "↓", "space", "Space", "home", "Home", "end", "End", "tab", "Tab", "delete", "Del", "escape", "Esc")

// tip returns an action's label and its key.
func (a action) tip() string {
	key := keyNames.Replace(strings.Fields(a.keys)[0])
	if at := strings.LastIndex(key[:len(key)-1], "+") + 1; len(key)-at <= 2 {
		key = key[:at] + strings.ToUpper(key[at:])
	}
	return a.label + "   ( " + key + " )"
}
