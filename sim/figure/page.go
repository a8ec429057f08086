package figure

import (
	"image/color"

	"github.com/backreach/backreach/sim/scene"
)

// point is a place on the page: to the right and down from its top left corner.
type point = scene.Point

// page is a finished picture. Its unit is the one of a mark's width.
type page struct {
	width, height float64
	theme         scene.Theme
	title         string
	shapes        []shape
	labels        []label // drawn over the shapes
}

// style says how a shape is painted. A colour with no opacity is left out.
type style struct {
	fill, stroke color.NRGBA
	width        float64
	dashed       bool
}

// dashes returns the lengths of a dash and of a gap, allowing for round caps.
func (s style) dashes() []float64 {
	if !s.dashed {
		return nil
	}
	return []float64{2*s.width + 2, 2*s.width + 2}
}

// shape is a line through points or, if it has a radius, a disc around its one point.
type shape struct {
	style
	points []point
	closed bool
	radius float64
}

// The places along a label that its point can stand for.
const (
	left   = 0.0
	centre = 0.5
	right  = 1.0
)

// label is one line of clean text, with its point on the baseline.
type label struct {
	text    string
	at      point
	anchor  float64
	face    face
	color   color.NRGBA
	upright bool // turned to read from bottom to top
}

// rect is an upright rectangle on the page.
type rect struct{ lo, hi point }

func rectAt(x, y, width, height float64) rect { return rect{point{x, y}, point{x + width, y + height}} }

func (r rect) width() float64  { return r.hi[0] - r.lo[0] }
func (r rect) height() float64 { return r.hi[1] - r.lo[1] }

func (r rect) corners() []point {
	return []point{r.lo, {r.hi[0], r.lo[1]}, r.hi, {r.lo[0], r.hi[1]}}
}

func (r rect) holds(p point) bool {
	return p[0] >= r.lo[0] && p[0] <= r.hi[0] && p[1] >= r.lo[1] && p[1] <= r.hi[1]
}

func (p *page) add(s shape) {
	if s.width <= 0 || s.stroke.A == 0 {
		s.stroke, s.width, s.dashed = color.NRGBA{}, 0, false
	}
	if (s.fill.A > 0 || s.stroke.A > 0) && (s.radius > 0 || len(s.points) > 1) {
		p.shapes = append(p.shapes, s)
	}
}

func (p *page) color(c scene.Color) color.NRGBA { return p.theme.Color(c.Solid()) }

func (p *page) line(c scene.Color, width float64, points ...point) {
	p.add(shape{style: style{stroke: p.color(c), width: width}, points: points})
}

func (p *page) outline(c scene.Color, r rect) {
	p.add(shape{style: style{stroke: p.color(c), width: 1}, points: r.corners(), closed: true})
}

func (p *page) write(text string, at point, anchor float64, f face, c scene.Color) {
	if text != "" {
		p.labels = append(p.labels, label{text: text, at: at, anchor: anchor, face: f, color: p.color(c)})
	}
}

func (p *page) paper() color.NRGBA { return p.color(scene.Paper) }
