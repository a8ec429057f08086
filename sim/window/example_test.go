package window_test

import (
	"fmt"
	"image"
	"image/color"
	"time"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/backreach/backreach/scripting"
	"github.com/backreach/backreach/sim/window"
)

// Game is a game of your own, with the view in its right-hand part.
type Game struct{ view *window.View }

func (g *Game) Update() error {
	g.view.Update()
	return nil
}

func (g *Game) Draw(screen *ebiten.Image) {
	screen.Fill(color.Black)
	g.view.Draw(screen)
}

func (g *Game) Layout(width, height int) (int, int) {
	g.view.SetBounds(image.Rect(200, 0, width, height), 1)
	return width, height
}

const bead = `
local br = require "backreach"
br.show(br.solve(br.task{
  system = br.system{
    states = {"x"}, inputs = {"push"},
    step = function(s, u) return {x = s.x + u.push} end,
  },
  domain = {x = {-10, 10}}, limits = {push = {-1, 1}}, disturbance = {x = 0.25},
  start = {x = -3}, target = {x = {-1, 1}}, steps = 8,
}))`

// A view can be a part of another Ebitengine game.
func Example_embedded() {
	source := scripting.Source(scripting.Script{Name: "bead", Text: []byte(bead)}, scripting.Options{})
	game := &Game{window.NewView(window.Options{Source: source})}
	defer game.view.Close()

	// A real program now calls ebiten.RunGame(game). This one has no display,
	// so it lets time pass by itself until the work is done.
	for {
		game.view.Advance()
		if headline, busy := game.view.Status(); !busy {
			fmt.Println(headline)
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	// Output: Proved safe within the disturbance box
}
