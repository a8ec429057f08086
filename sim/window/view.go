package window

import (
	"image"
	"slices"
	"time"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/backreach/backreach/sim/scene"
	"github.com/backreach/backreach/sim/window/internal/canvas"
	"github.com/backreach/backreach/sim/window/internal/desk"
	"github.com/backreach/backreach/sim/window/internal/screen"
)

// Options say what a window or a view shows.
type Options struct {
	// Source is run at once. Without one, the gallery opens.
	Source scene.Source
	// Gallery lists what else the user can choose.
	Gallery []scene.Source
	// Seed is for the window's own rollouts, and for solving edited tasks.
	Seed uint64
	// Out is the folder where edited tasks are saved; empty is the current one.
	Out   string
	Theme scene.Theme
}

// View is the window's content, for use inside an Ebitengine game. Its methods
// belong to the game's goroutine, and none but Close blocks.
type View struct {
	screen *screen.Screen
	bounds image.Rectangle
	input  reader
	last   time.Time

	texture *ebiten.Image
	pixels  []byte
}

// NewView starts the source in the background, and returns a view of it, 1280
// by 720 pixels until [View.SetBounds] is called. It needs no display.
func NewView(options Options) *View {
	gallery := options.Gallery
	listed := func(s scene.Source) bool { return s.Name == options.Source.Name }
	if len(gallery) > 0 && options.Source.Run != nil && !slices.ContainsFunc(gallery, listed) {
		gallery = append([]scene.Source{options.Source}, gallery...) // the way back to it
	}
	v := &View{screen: screen.New(desk.New(desk.Options{Seed: options.Seed, Out: options.Out}), gallery)}
	if options.Theme == scene.Dark {
		v.screen.Theme = scene.Dark
	}
	v.SetBounds(image.Rect(0, 0, 1280, 720), 1)
	if options.Source.Run != nil {
		v.screen.Open(options.Source)
	} else {
		v.screen.Key("g")
	}
	return v
}

// SetBounds places the view on the game's screen. Scale is how many pixels of
// that screen make one of the display's own, usually 1 or the monitor's device
// scale factor.
func (v *View) SetBounds(bounds image.Rectangle, scale float64) {
	if !(scale > 0) {
		scale = 1
	}
	v.bounds = bounds
	v.screen.Resize(bounds.Dx(), bounds.Dy(), scale)
}

// Open runs another source in place of the present one.
func (v *View) Open(source scene.Source) { v.screen.Open(source) }

// Update reads the pointer and the keys, and lets time pass. Call it, or
// [View.Advance], from the game's Update.
func (v *View) Update() { v.screen.Update(v.input.read(v.bounds.Min), v.elapsed()) }

// Advance is Update for a view that is to take no input.
func (v *View) Advance() {
	v.screen.Update(screen.Input{Pointer: canvas.Point{X: -1, Y: -1}}, v.elapsed())
}

// elapsed returns the time since the last tick, but not all of a long stall.
func (v *View) elapsed() time.Duration {
	now, last := time.Now(), v.last
	v.last = now
	return min(now.Sub(last), 100*time.Millisecond)
}

// Status returns the headline of what is guaranteed, and whether work is going
// on that may change it.
func (v *View) Status() (headline string, busy bool) {
	return v.screen.Desk.Status().Headline, v.screen.Desk.Busy()
}

// Draw draws the view within its bounds. Call it from the game's Draw.
func (v *View) Draw(dst *ebiten.Image) {
	picture, changed := v.screen.Paint()
	if v.texture == nil || v.texture.Bounds() != picture.Rect {
		v.release()
		v.texture = ebiten.NewImageWithOptions(picture.Rect, &ebiten.NewImageOptions{Unmanaged: true})
		changed = []image.Rectangle{picture.Rect}
	}
	v.upload(v.texture, picture, changed)
	options := ebiten.DrawImageOptions{Blend: ebiten.BlendCopy}
	options.GeoM.Translate(float64(v.bounds.Min.X), float64(v.bounds.Min.Y))
	dst.DrawImage(v.texture, &options)
}

// upload copies the changed parts of the picture to the graphics card.
func (v *View) upload(dst *ebiten.Image, picture *image.RGBA, changed []image.Rectangle) {
	for _, r := range changed {
		if r = r.Intersect(dst.Bounds()); r.Empty() {
			continue
		}
		size := 4 * r.Dx() * r.Dy()
		v.pixels = slices.Grow(v.pixels[:0], size)[:size]
		canvas.Copy(&image.RGBA{Pix: v.pixels, Stride: 4 * r.Dx(), Rect: r}, picture, r)
		dst.SubImage(r).(*ebiten.Image).WritePixels(v.pixels)
	}
}

func (v *View) release() {
	if v.texture != nil {
		v.texture.Deallocate()
		v.texture = nil
	}
}

// Close stops the source and all other work in the background.
func (v *View) Close() {
	v.screen.Desk.Close()
	v.release()
}
