package screen

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/backreach/backreach/scripting"
	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
)

// puck is solved in an instant, prints, and shows two pictures.
func puck() scene.Source {
	return scripting.Source(scripting.Script{Name: "puck", Text: []byte(`
local br = require "backreach"
local net = br.solve(br.task{
  system = br.system{
    states = {"x", "y"}, inputs = {"u", "v"},
    step = function(s, u) return {x = s.x + u.u, y = s.y + u.v} end,
  },
  domain = {x = {0, 5}, y = {0, 3}}, limits = {u = {-1.5, 1.5}, v = {-1.5, 1.5}},
  disturbance = {x = 0.01, y = 0.01}, obstacles = {{x = {2, 3}, y = {0, 1}}},
  start = {x = 0.8, y = 2}, target = {x = {4, 4.8}, y = {1.5, 2.5}}, steps = 4,
})
print("solved")
br.show(net.sets)
br.show(net)`)}, scripting.Options{Seed: 1})
}

func TestEverythingHasAKeyAndAVisibleControl(t *testing.T) {
	b := newBench(t, puck(), builtIn()...)
	seen := map[string]bool{}
	look := func(string) {
		b.stale = true
		b.Paint()
		for _, c := range b.controls {
			seen[c.ID] = true
		}
	}
	b.visit(look)
	b.press("x", "r", "?")
	look("")
	// These are done by dragging: the item, the plot, the vehicle, the scroll bar.
	dragged := []string{"move", "resize", "pan", "turn", "scroll"}
	for _, a := range b.actions {
		verb, _, _ := strings.Cut(a.id, " ")
		spare := a.id == "rival 5" || a.id == "rival 6" // only a script adds so many
		if a.keys == "" || !seen[a.id] && !slices.Contains(dragged, verb) && verb != "model" && !spare {
			t.Errorf("%q has the keys %q, and a control: %v", a.id, a.keys, seen[a.id])
		}
	}
}

func TestControlsDoWhatTheySay(t *testing.T) {
	b := newBench(t, puck(), builtIn()...)
	d := b.Desk
	check := func(what string, ok bool) {
		t.Helper()
		if !ok {
			t.Errorf("%s did not work; the screen says: %s", what, b.text())
		}
	}
	track := b.find("timeline")
	b.drag(track.Mid(), point{X: track.Right() + 500})
	b.release()
	check("scrubbing", d.Play.Time == 4 && !d.Play.Playing)
	b.press("home", "end")
	b.click("back")
	b.wantText("step 3 / 4")
	b.press("space")
	check("playing", d.Play.Playing)

	at := b.Pixel(scene.Point{2.5, 0.5})
	wall := func() bool { return b.c.Image.RGBAAt(int(at.X), int(at.Y)).R == b.color(scene.Wall).R }
	check("drawing the wall", wall())
	b.click("layer 3")
	check("hiding it", !wall())
	b.press("3")
	b.tick(Input{Pointer: at, Wheel: 3})
	moved := b.Pixel(scene.Point{2.5, 0.5})
	check("zooming about the pointer", wall() && math.Hypot(moved.X-at.X, moved.Y-at.Y) < 1 && d.Frame[0].Lo > 0.5)
	b.tick(Input{Pointer: at, Pan: true})
	b.tick(Input{Pointer: point{X: at.X + 40, Y: at.Y}, Pan: true})
	check("panning", math.Abs(b.Pixel(scene.Point{2.5, 0.5}).X-moved.X-40) < 1)

	b.click("horizontal")
	b.click("plot time")
	b.wantText("→ time")
	b.click("printed")
	b.wantText("solved")
	b.press("escape", "pageup")
	b.settle()
	b.wantText("Sets, with no controller yet")

	b.tick(Input{Pointer: b.find("theme").Mid()})
	b.Update(Input{Pointer: b.at}, time.Second)
	b.Paint()
	b.wantText("Light or dark   ( K )")

	b.press("g")
	b.click("open zonotopes")
	b.settle()
	b.wantText("Sets alone")
}

func TestOnlyWhatChangesIsSentAndItIsEnough(t *testing.T) {
	b := newBench(t, scenario("pendulum"))
	b.press("d")
	b.settle()
	for _, mode := range []string{"x", "delete", "w"} {
		b.Key(mode)
		b.Desk.Play.Seek(0)
		b.settle()
		card := image.NewRGBA(b.c.Image.Rect)
		copy(card.Pix, b.c.Image.Pix)
		for frame := range 20 {
			b.Desk.Play.Seek(2.7 * float64(frame+1))
			picture, changed := b.Paint()
			area := 0
			for _, r := range changed {
				canvas.Copy(card, picture, r)
				area += r.Dx() * r.Dy()
			}
			if area == 0 || area > 1280*720/2 {
				t.Errorf("a frame changes %d pixels", area)
			}
		}
		if _, changed := b.Paint(); changed != nil {
			t.Error("a paused screen is painted again")
		}
		b.stale = true
		if whole, _ := b.Paint(); !bytes.Equal(whole.Pix, card.Pix) {
			t.Errorf("after %q the changes do not add up to the whole picture", mode)
		}
	}
}

func TestThePlayButtonShowsThatPlaybackHasEnded(t *testing.T) {
	b := newBench(t, puck())
	b.press("l")
	for b.Desk.Play.Playing {
		b.Update(Input{Pointer: b.at}, time.Second)
		b.Paint()
	}
	shown := slices.Clone(b.c.Image.Pix)
	b.stale = true
	if whole, _ := b.Paint(); !bytes.Equal(whole.Pix, shown) {
		t.Error("the picture is out of date")
	}
}

// A hand that does anything at any moment, with work still going on, must not
// crash the window or make it claim a proof that it does not have.
func TestRandomUseIsSafe(t *testing.T) {
	gallery := []scene.Source{puck(), scenario("first"), scenario("zonotopes"), scenario("crossing")}
	b := newBench(t, gallery[0], gallery...)
	b.Resize(680, 480, 0.8)
	var keys []string
	for _, a := range b.actions {
		keys = append(keys, strings.Fields(a.keys)...)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2500 {
		in := Input{Pointer: point{X: 700*rng.Float64() - 10, Y: 500*rng.Float64() - 10}, Down: rng.IntN(2) == 0}
		switch n := rng.IntN(40); {
		case n < 16:
			in.Keys = []string{keys[rng.IntN(len(keys))]}
		case n < 22:
			in.Pointer, in.Press = b.controls[rng.IntN(len(b.controls))].Rect.Mid(), true
		case n < 27:
			in.Press = true
		case n < 29:
			in.Wheel, in.Pan = rng.NormFloat64(), true
		case n < 30:
			b.settle()
		}
		if b.Update(in, 30*time.Millisecond); rng.IntN(3) > 0 { // several ticks may pass between frames
			b.Paint()
		}
		d := b.Desk
		if d.Fault != nil && strings.Contains(d.Fault.Message, "internal error") {
			t.Fatal(d.Fault)
		}
		if d.Status().Tone == desk.Proved && d.Solution().Controller.Sets().Path.Task != d.Scene.Task() {
			t.Fatal("the screen says proved of a task that was not")
		}
	}
}

func TestMemoryIsFlatOver200ResolvesAndReloads(t *testing.T) {
	b := newBench(t, puck())
	b.Resize(680, 480, 0.8)
	b.press("e")
	// cycles returns the live memory and goroutines after so many of each.
	cycles := func(count int) (bytes uint64, goroutines int) {
		for i := range count {
			b.drag(b.Pixel(scene.Point{2.5, 0.5}), b.Pixel(scene.Point{2.6, 0.5 + float64(i%5)/20}))
			b.release()
			if b.settle(); !b.Desk.Edited() || !b.Desk.Proved() {
				t.Fatalf("the edit was not proved: %s", b.text())
			}
			b.press("f5")
			b.settle()
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the first only retires what is pooled
		runtime.ReadMemStats(&stats)
		runtime.KeepAlive(b) // or its pictures would be missing from the second count
		return stats.HeapAlloc, runtime.NumGoroutine()
	}
	before, few := cycles(10)
	after, many := cycles(200)
	t.Logf("live memory went from %.2f MB to %.2f MB, goroutines from %d to %d", float64(before)/1e6, float64(after)/1e6, few, many)
	// Keeping each solution, or each fleet, would add over 10 MB.
	if after > before+1<<20 || many > few+3 {
		t.Error("something is kept from each run")
	}
}

// BenchmarkFrame paints a frame of 100 cars at 1280×720, without a window.
func BenchmarkFrame(b *testing.B) {
	s := newBench(b, scenario("lower-left"))
	b.ReportAllocs()
	for frame := 0; b.Loop(); frame++ {
		s.Desk.Play.Seek(math.Mod(0.37*float64(frame), float64(s.Desk.Play.Steps)))
		s.Paint()
	}
}

// BenchmarkPan paints all of the screen anew, as panning or dragging a wall does.
func BenchmarkPan(b *testing.B) {
	s := newBench(b, scenario("lower-left"))
	for b.Loop() {
		s.Desk.Pan(scene.Point{})
		s.Paint()
	}
}
