package canvas

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/vector"
)

var white = color.NRGBA{255, 255, 255, 255}

func ink(c *Canvas) (sum float64) {
	for i := 0; i < len(c.Image.Pix); i += 4 {
		sum += float64(c.Image.Pix[i]) / 255
	}
	return sum
}

func TestFillAgreesWithAnotherRasteriser(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const size, pad = 70, 300 // the other one is given room, since it clips differently
	for range 50 {
		c, other := New(size, size), vector.NewRasterizer(size+2*pad, size+2*pad)
		var points []Point
		for i := range 3 {
			p := Point{rng.Float64()*150 - 40, rng.Float64()*150 - 40}
			points = append(points, p)
			if i == 0 {
				other.MoveTo(float32(p.X+pad), float32(p.Y+pad))
			} else {
				other.LineTo(float32(p.X+pad), float32(p.Y+pad))
			}
		}
		other.ClosePath()
		want := image.NewAlpha(other.Bounds())
		other.Draw(want, want.Rect, image.Opaque, image.Point{})
		c.Fill(points, white)
		for y := range size {
			for x := range size {
				if got, want := c.Image.RGBAAt(x, y).G, want.AlphaAt(x+pad, y+pad).A; math.Abs(float64(got)-float64(want)) > 3 {
					t.Fatalf("triangle %v: pixel (%d, %d) is %d, want %d", points, x, y, got, want)
				}
			}
		}
	}
}

func TestStrokeCoversItsArea(t *testing.T) {
	square := []Point{{20, 20}, {80, 20}, {80, 80}, {20, 80}}
	for range 2 {
		c := New(100, 100)
		c.Stroke(square, true, Pen{Color: white, Width: 6})
		if got, want := ink(c), 66.0*66-54*54; math.Abs(got-want) > 1 {
			t.Errorf("the outline covers %v pixels, want %v", got, want)
		}
		slices.Reverse(square)
	}
}

func TestWildCoordinatesStayInTheClip(t *testing.T) {
	c := New(64, 64)
	restore := c.Clip(Rect{10, 10, 20, 20})
	for _, v := range []float64{1e11, -1e11, 1e300, math.Inf(1), math.NaN(), 0} {
		points := []Point{{v, 15}, {15, v}, {-v, -v}, {20, 20}}
		c.Fill(points, white)
		c.Stroke(points, true, Pen{white, 3, 4})
		c.Disc(Point{v, v}, 5, white)
		c.Text(NewFont(Regular, 12), "far", Point{v, v}, Left, white)
	}
	c.Box(Rect{0, 0, 64, 64}, white)
	restore()
	if got := ink(c); got != 400 {
		t.Errorf("%v pixels are painted, want the clip's 400", got)
	}
}

func TestTouchedCoversAllThatWasDrawn(t *testing.T) {
	c, blank := New(300, 200), New(300, 200)
	c.Disc(Point{64, 64}, 20, white)
	c.Line(Pen{Color: white, Width: 2}, Point{200, 10}, Point{299, 199})
	c.Text(NewFont(Bold, 20), "Égy", Point{10, 160}, Left, white)
	area := 0
	for _, r := range c.Touched(nil) {
		Copy(c.Image, blank.Image, r)
		area += r.Dx() * r.Dy()
	}
	if !bytes.Equal(c.Image.Pix, blank.Image.Pix) || area > 300*200*3/4 {
		t.Errorf("restoring %d touched pixels left %v painted", area, ink(c))
	}
	if again := c.Touched(nil); len(again) > 0 {
		t.Errorf("still touched: %v", again)
	}
}

func TestWrapKeepsEveryLetterWithinTheWidth(t *testing.T) {
	f := NewFont(Regular, 15)
	text := "From every point of the first set\nθ stays within ±π: " + strings.Repeat("é", 60)
	lines := f.Wrap(text, 120)
	for _, line := range append(lines[:len(lines):len(lines)], f.Fit(text, 120)) {
		if f.Width(line) > 120 {
			t.Errorf("%q is %v wide", line, f.Width(line))
		}
	}
	squeeze := strings.NewReplacer(" ", "", "\n", "").Replace
	if got := squeeze(strings.Join(lines, "")); got != squeeze(text) {
		t.Errorf("wrapped into %q", lines)
	}
}
