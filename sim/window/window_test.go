package window

import (
	"context"
	"encoding/json"
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// openCar opens a copy of testdata/car.lua, and waits for its proof.
func openCar(t *testing.T, role string) (s *session, file, text string) {
	data, err := os.ReadFile("testdata/car.lua")
	file = filepath.Join(t.TempDir(), "my car.lua")
	if err = errors.Join(err, os.WriteFile(file, data, 0o666)); err != nil {
		t.Fatal(err)
	}
	if s = open(t, role, file); role == "window" {
		s.proved()
	}
	return s, file, string(data)
}

// proved waits for the work to end, and returns the wall that was proved.
func (s *session) proved() reach.Box {
	s.Helper()
	r := s.until("the work to end", func(r report) bool { return !r.Busy })
	if r.Status.Tone != desk.Proved {
		s.Fatalf("not proved: %s", r.Text)
	}
	var task reach.Task
	s.must(json.Unmarshal(r.Task, &task))
	return task.Obstacles[0].Shape.(reach.Box)
}

// verdictSign is near the sign of the guarantee, in the Watch panel.
var verdictSign = canvas.Point{X: 946, Y: 73}

func TestTheWindowShowsTheScene(t *testing.T) {
	s, _, _ := openCar(t, "window")
	s.says("Proved safe")
	s.shows(scene.Light, scene.Wall, s.pixel(2.4, 0.6), 10, 21*21)
	s.shows(scene.Light, scene.Paper, s.pixel(4.25, 0.25), 5, 11*11)
	s.shows(scene.Light, scene.Green, s.pixel(4.8, 2.3), 10, 10) // the target's edge
	s.shows(scene.Light, scene.Green, verdictSign, 20, 100)
	// The cars drive from the start to the target.
	s.shows(scene.Light, scene.Vehicle, s.pixel(0.8, 1.8), 120, 300)
	s.shows(scene.Light, scene.Black, s.pixel(4.4, 1.8), 50, 60)

	s.move(s.pixel(4.25, 0.25))
	s.xdotool("key", "k")
	s.shows(scene.Dark, scene.Wall, s.pixel(2.4, 0.6), 10, 21*21)
	s.xdotool("key", "question")
	s.says("Controls")
	s.xdotool("key", "Escape", "t")
	s.says("The task")
	s.xdotool("search", "--name", "backreach", "windowsize", "900", "600")
	s.until("the new size", func(r report) bool { return r.Controls["loop"].X < 900 && r.Controls["loop"].Y < 600 })
	s.shows(scene.Dark, scene.Wall, s.pixel(2.4, 0.6), 10, 21*21)
}

func TestDropACar(t *testing.T) {
	s, _, _ := openCar(t, "window")
	s.hold(s.pixel(0.85, 1.8), s.pixel(1.85, 1.9))
	s.says("Inside the proved set")
	if x := s.last.Dropped; math.Hypot(x[0]-0.85, x[1]-1.8) > 0.02 || math.Abs(x[2]-0.1) > 0.02 {
		t.Errorf("the car was dropped at %v", x)
	}
	s.move(s.pixel(0.3, 1.9)) // the same place, facing backward
	s.says("Outside the proved set")
	s.move(s.pixel(1.85, 1.8))
	s.button(false)
	s.says("arrived")

	s.hold(s.pixel(2.5, 0.5), s.pixel(3, 0.5))
	s.button(false)
	s.says("Outside the proved set")
	s.says("hit an obstacle")
	s.shows(scene.Light, scene.Red, s.pixel(2.5, 0.5), 8, 10)
}

func TestDragAWallAndGetANewProof(t *testing.T) {
	s, file, text := openCar(t, "window")
	s.click("edit")
	s.hold(s.pixel(2.5, 0.5), s.pixel(2.5, 0.8))
	s.says("OUTDATED")
	if r := s.last; r.Status.Tone != desk.Outdated || strings.Contains(r.Text, "Proved") {
		t.Errorf("during the drag the window says: %s", r.Text)
	}
	s.button(false)
	if wall := s.proved(); math.Abs(wall.Hi[1]-1.3) > 0.02 || wall.Lo[0] != 2 {
		t.Errorf("the wall that was proved is %v", wall)
	}
	s.shows(scene.Light, scene.Wall, s.pixel(2.25, 1.15), 5, 11*11)

	s.hold(s.pixel(2.5, 0.8), s.pixel(0.8, 1.8)) // onto the start
	s.button(false)
	s.says("could not be solved")
	s.xdotool("key", "ctrl+z")
	s.until("the undo", func(r report) bool { return r.Fault == nil })
	if wall := s.proved(); math.Abs(wall.Hi[1]-1.3) > 0.02 {
		t.Errorf("after the undo the wall is %v", wall)
	}

	s.click("save")
	s.says("Saved as")
	saved, err := os.ReadFile(filepath.Join(s.folder, "my car-edited.lua"))
	if now, _ := os.ReadFile(file); err != nil || !strings.Contains(string(saved), "br.task") || string(now) != text {
		t.Errorf("saving gave %v and:\n%s", err, saved)
	}
}

func TestEditBreakAndMendTheScript(t *testing.T) {
	s, file, text := openCar(t, "window")
	text = strings.NewReplacer("One wall", "A lower wall", "y = {0, 1}", "y = {0, 0.7}").Replace(text)
	s.must(os.WriteFile(file, []byte(text), 0o666))
	s.says("A lower wall")
	if wall := s.proved(); wall.Hi[1] != 0.7 {
		t.Errorf("after the edit the wall is %v", wall)
	}

	saveByRenaming := func(text string) {
		s.must(os.WriteFile(file+"~", []byte(text), 0o666))
		s.must(os.Rename(file+"~", file))
	}
	saveByRenaming(strings.Replace(text, "math.cos(s.heading)", "math.cos(s.headng)", 1))
	r := s.until("the error", func(r report) bool { return r.Fault != nil && !r.Busy })
	if !strings.Contains(r.Text, "Line 9 of my car.lua") || !strings.Contains(r.Text, "s.headng") || r.Status.Tone != desk.Outdated {
		t.Errorf("with the script broken the window says: %s", r.Text)
	}
	s.shows(scene.Light, scene.Green, s.pixel(4.8, 2.3), 10, 10) // the last good scene

	// An endless loop neither freezes the window nor holds up the next save.
	saveByRenaming("while true do end")
	s.until("the endless run", func(r report) bool { return r.Busy && r.Fault == nil })
	saveByRenaming(strings.Replace(text, "A lower wall", "Mended", 1))
	s.says("Mended")
	if s.proved(); s.last.Fault != nil {
		t.Errorf("the error is still there: %v", s.last.Fault)
	}
}

// host is somebody else's game, with the view in a part of it.
type host struct {
	ctx  context.Context
	view *View
}

func (h *host) Update() error {
	h.view.SetBounds(image.Rect(300, 100, 1200, 700), 1)
	h.view.Update()
	return h.ctx.Err()
}

func (h *host) Draw(dst *ebiten.Image) {
	dst.Fill(scene.Light.Color(scene.Yellow.Solid()))
	h.view.Draw(dst)
}

func (h *host) Layout(int, int) (int, int) { return 1280, 720 }

func TestTheViewKeepsToItsPartOfAnotherGame(t *testing.T) {
	s, _, _ := openCar(t, "embedded")
	s.shows(scene.Light, scene.Wall, canvas.Point{X: 650, Y: 500}, 150, 3000)
	s.shows(scene.Light, scene.Yellow, canvas.Point{X: 250, Y: 400}, 49, 99*99)
	s.shows(scene.Light, scene.Yellow, canvas.Point{X: 700, Y: 50}, 49, 99*99)
	s.shows(scene.Light, scene.Paper, canvas.Point{X: 301, Y: 101}, 1, 9)
	s.xdotool("mousemove", "700", "400", "key", "k")
	s.shows(scene.Dark, scene.Paper, canvas.Point{X: 301, Y: 101}, 1, 9)
}

func TestWithoutADisplayTheSourceDoesNotRun(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only on Linux does a variable say whether there is a display")
	}
	t.Setenv("DISPLAY", "")
	source := scene.Source{Run: func(context.Context, scene.Events) error {
		t.Error("the source ran")
		return nil
	}}
	if err := Run(t.Context(), Options{Source: source}); !errors.Is(err, ErrNoDisplay) {
		t.Errorf("Run returned %v", err)
	}
}
