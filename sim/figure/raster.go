package figure

import (
	"context"
	"image"
	"image/png"
	"io"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

func writePNG(ctx context.Context, w io.Writer, p *page, width int) error {
	c := newCanvas(p, width)
	c.draw(ctx, p)
	return png.Encode(cancellable{ctx, w}, c.pixels)
}

// canvas draws pages into pixels, with smooth edges.
type canvas struct {
	*gg.Context
	pixels *image.RGBA
	scale  float64
}

func newCanvas(p *page, width int) *canvas {
	scale := float64(width) / p.width
	pixels := image.NewRGBA(image.Rect(0, 0, width, int(math.Floor(scale*p.height))))
	c := &canvas{gg.NewContextForRGBA(pixels), pixels, scale}
	c.Scale(scale, scale)
	c.SetColor(p.paper())
	c.Clear()
	return c
}

// draw stops short once ctx is done: thousands of rollouts take seconds.
func (c *canvas) draw(ctx context.Context, p *page) {
	for _, s := range p.shapes {
		if ctx.Err() != nil {
			return
		}
		c.shape(s)
	}
	for _, l := range p.labels {
		c.label(l)
	}
}

func (c *canvas) shape(s shape) {
	defer c.ClearPath()
	if s.radius > 0 {
		c.DrawCircle(s.points[0][0], s.points[0][1], s.radius)
	} else {
		for _, at := range s.points {
			c.LineTo(at[0], at[1])
		}
	}
	if s.closed {
		c.ClosePath()
	}
	if s.fill.A > 0 {
		c.SetColor(s.fill)
		c.FillPreserve()
	}
	if s.stroke.A > 0 {
		dashes := s.dashes()
		for i := range dashes {
			dashes[i] *= c.scale
		}
		c.SetColor(s.stroke)
		c.SetLineWidth(s.width * c.scale)
		c.SetDash(dashes...)
		c.StrokePreserve()
	}
}

// label fills the glyphs' outlines, which stay sharp when they are scaled and turned.
func (c *canvas) label(l label) {
	const em = 2048
	var buffer sfnt.Buffer
	c.Push()
	defer c.Pop()
	c.Translate(l.at[0], l.at[1])
	if l.upright {
		c.Rotate(-math.Pi / 2)
	}
	pen, unit := -l.anchor*l.face.measure(l.text), l.face.size/em/64
	for _, r := range l.text {
		glyph := l.face.glyph(&buffer, r)
		segments, _ := l.face.font().LoadGlyph(&buffer, glyph, fixed.I(em), nil) // none if damaged
		for _, s := range segments {
			x := func(i int) float64 { return pen + unit*float64(s.Args[i].X) }
			y := func(i int) float64 { return unit * float64(s.Args[i].Y) }
			switch s.Op { // TrueType has no cubic curves
			case sfnt.SegmentOpMoveTo:
				c.MoveTo(x(0), y(0))
			case sfnt.SegmentOpLineTo:
				c.LineTo(x(0), y(0))
			case sfnt.SegmentOpQuadTo:
				c.QuadraticTo(x(0), y(0), x(1), y(1))
			}
		}
		pen += l.face.advance(&buffer, glyph)
	}
	c.SetColor(l.color)
	c.Fill()
}
