// Package canvas draws smooth shapes and text into an opaque image in memory.
//
// The window draws here rather than on the graphics card. Lecture-hall
// computers and remote desktops often have only software OpenGL, where
// translucent anti-aliased paths cost tens of milliseconds a frame; here they
// cost what they cover. It also lets tests see every pixel without a display.
//
// Coordinates are pixels, with y down. A canvas remembers which tiles it has
// drawn on, so that only those need restoring and uploading in the next frame.
package canvas

import (
	"image"
	"math"
)

// Point is a position in pixels.
type Point struct{ X, Y float64 }

// Rect is a rectangle in pixels.
type Rect struct{ X, Y, W, H float64 }

// Right returns the x of the right edge.
func (r Rect) Right() float64 { return r.X + r.W }

// Bottom returns the y of the bottom edge.
func (r Rect) Bottom() float64 { return r.Y + r.H }

// Mid returns the centre.
func (r Rect) Mid() Point { return Point{r.X + r.W/2, r.Y + r.H/2} }

// Has reports whether p lies inside.
func (r Rect) Has(p Point) bool {
	return p.X >= r.X && p.X < r.Right() && p.Y >= r.Y && p.Y < r.Bottom()
}

// Inset moves the sides inward.
func (r Rect) Inset(dx, dy float64) Rect { return Rect{r.X + dx, r.Y + dy, r.W - 2*dx, r.H - 2*dy} }

// Pixels rounds the sides to whole pixels.
func (r Rect) Pixels() image.Rectangle {
	round := func(v float64) int { return int(math.Round(v)) }
	return image.Rectangle{image.Pt(round(r.X), round(r.Y)), image.Pt(round(r.Right()), round(r.Bottom()))}
}

// Snap puts the sides between pixels, which keeps them sharp at any scale.
func (r Rect) Snap() Rect { return FromPixels(r.Pixels()) }

// FromPixels converts a rectangle of whole pixels.
func FromPixels(p image.Rectangle) Rect {
	return Rect{float64(p.Min.X), float64(p.Min.Y), float64(p.Dx()), float64(p.Dy())}
}

const tile = 32

// Canvas is an image being drawn. It is not safe for concurrent use.
type Canvas struct {
	Image *image.RGBA
	// Labels lists the text drawn since it was last emptied.
	Labels []Label

	clip    image.Rectangle
	touched []bool // by tile, row after row
	across  int    // tiles in a row
	raster  raster
	points  []Point
}

// New returns a canvas of the given size.
func New(width, height int) *Canvas {
	c := &Canvas{Image: image.NewRGBA(image.Rect(0, 0, width, height)), across: (width + tile - 1) / tile}
	c.clip = c.Image.Rect
	c.touched = make([]bool, c.across*((height+tile-1)/tile))
	c.raster.resize(width, height)
	return c
}

// Clip confines drawing to r, within the present clip, until restore is called.
func (c *Canvas) Clip(r Rect) (restore func()) {
	old := c.clip
	c.clip = old.Intersect(r.Pixels())
	return func() { c.clip = old }
}

// Visible returns the part of r that the clip lets through.
func (c *Canvas) Visible(r Rect) Rect { return FromPixels(c.clip.Intersect(r.Pixels())) }

// Copy copies a rectangle between two images, at the same position in each.
func Copy(dst, src *image.RGBA, r image.Rectangle) {
	r = r.Intersect(dst.Rect).Intersect(src.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		copy(dst.Pix[dst.PixOffset(r.Min.X, y):][:4*r.Dx()], src.Pix[src.PixOffset(r.Min.X, y):])
	}
}

// Touch marks a rectangle as drawn on.
func (c *Canvas) Touch(r image.Rectangle) {
	if r = r.Intersect(c.Image.Rect); r.Empty() {
		return
	}
	for y := r.Min.Y / tile; y <= (r.Max.Y-1)/tile; y++ {
		for x := r.Min.X / tile; x <= (r.Max.X-1)/tile; x++ {
			c.touched[y*c.across+x] = true
		}
	}
}

// Touched appends disjoint rectangles that cover all that was drawn since the
// last call, and forgets them.
func (c *Canvas) Touched(rects []image.Rectangle) []image.Rectangle {
	first := len(rects)
	for y := 0; y*c.across < len(c.touched); y++ {
		row := c.touched[y*c.across:][:c.across]
		for x := 0; x < len(row); x++ {
			from := x
			for x < len(row) && row[x] {
				x++
			}
			if x > from {
				run := image.Rect(from*tile, y*tile, x*tile, (y+1)*tile).Intersect(c.Image.Rect)
				rects = append(rects[:first], extend(rects[first:], run)...)
			}
		}
	}
	clear(c.touched)
	return rects
}

// extend joins run to the rectangle right above it if their sides agree.
func extend(rects []image.Rectangle, run image.Rectangle) []image.Rectangle {
	for i, r := range rects {
		if r.Max.Y == run.Min.Y && r.Min.X == run.Min.X && r.Max.X == run.Max.X {
			rects[i].Max.Y = run.Max.Y
			return rects
		}
	}
	return append(rects, run)
}
