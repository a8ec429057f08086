package canvas

import (
	"image/color"
	"math"
)

// Fill fills a polygon.
func (c *Canvas) Fill(points []Point, col color.NRGBA) {
	if col.A > 0 {
		c.outline(points)
		c.paint(col)
	}
}

// Box fills a rectangle, rounded to whole pixels.
func (c *Canvas) Box(r Rect, col color.NRGBA) {
	p := r.Pixels().Intersect(c.clip)
	c.Touch(p)
	src, alpha := pack(col), uint32(col.A)*256/255
	for y := p.Min.Y; y < p.Max.Y; y++ {
		span(c.Image.Pix[c.Image.PixOffset(p.Min.X, y):][:4*p.Dx()], src, alpha)
	}
}

// Round fills a rectangle with round corners.
func (c *Canvas) Round(r Rect, radius float64, col color.NRGBA) {
	c.Fill(c.rounded(r.Snap(), radius), col)
}

// Border draws the inner edge of a rectangle with round corners.
func (c *Canvas) Border(r Rect, radius, width float64, col color.NRGBA) {
	r, width = r.Snap(), max(1, math.Round(width))
	c.outline(c.rounded(r, radius))
	inner := c.rounded(r.Inset(width, width), radius-width)
	for i, j := 0, len(inner)-1; i < j; i, j = i+1, j-1 {
		inner[i], inner[j] = inner[j], inner[i]
	}
	c.outline(inner)
	c.paint(col)
}

func (c *Canvas) rounded(r Rect, radius float64) []Point {
	radius = max(0, min(radius, r.W/2, r.H/2))
	in := r.Inset(radius, radius)
	n := 2 + int(math.Sqrt(min(radius, 1e4))*1.5)
	c.points = c.points[:0]
	for q, p := range [4]Point{{in.Right(), in.Bottom()}, {in.X, in.Bottom()}, {in.X, in.Y}, {in.Right(), in.Y}} {
		for i := 0; i <= n; i++ {
			sin, cos := math.Sincos((float64(q) + float64(i)/float64(n)) * math.Pi / 2)
			c.points = append(c.points, Point{p.X + radius*cos, p.Y + radius*sin})
		}
	}
	return c.points
}

// Disc fills a circle.
func (c *Canvas) Disc(at Point, radius float64, col color.NRGBA) {
	c.Fill(c.rounded(Rect{at.X - radius, at.Y - radius, 2 * radius, 2 * radius}, radius), col)
}

// Ring draws the edge of a circle.
func (c *Canvas) Ring(at Point, radius float64, pen Pen) {
	c.Stroke(c.rounded(Rect{at.X - radius, at.Y - radius, 2 * radius, 2 * radius}, radius), true, pen)
}

// Pen says how a line is drawn.
type Pen struct {
	Color color.NRGBA
	Width float64
	Dash  float64 // length of a dash and of a gap; 0 is solid
}

// Line draws a line through the points.
func (c *Canvas) Line(pen Pen, points ...Point) { c.Stroke(points, false, pen) }

// Stroke draws a line through the points, and back to the first if closed.
func (c *Canvas) Stroke(points []Point, closed bool, pen Pen) {
	if len(points) < 2 || pen.Color.A == 0 {
		return
	}
	half := pen.Width / 2
	room := FromPixels(c.clip).Inset(-pen.Width-1, -pen.Width-1)
	last, rest := points[0], points[1:]
	if closed {
		last, rest = points[len(points)-1], points
	}
	var along float64
	var before Point // the last segment's normal
	if closed {
		before, _ = normal(points[len(points)-2], last, half)
	}
	for _, p := range rest {
		a, b, ok := within(last, p, room)
		last = p
		n, length := normal(a, b, half)
		if !ok || length == 0 {
			continue
		}
		if pen.Dash < 1 {
			c.bar(a, b, n)
			if half > 0.7 {
				c.join(a, before, n)
			}
			before = n
			continue
		}
		for s := -math.Mod(along, 2*pen.Dash); s < length; s += 2 * pen.Dash {
			if from, to := max(s, 0), min(s+1.2*pen.Dash, length); from < to {
				c.bar(between(a, b, from/length), between(a, b, to/length), n)
			}
		}
		along += length
	}
	c.paint(pen.Color)
}

func normal(a, b Point, size float64) (n Point, length float64) {
	dx, dy := b.X-a.X, b.Y-a.Y
	if length = math.Sqrt(dx*dx + dy*dy); !(length > 1e-9 && length < far) {
		return Point{}, 0
	}
	return Point{-dy * size / length, dx * size / length}, length
}

// bar outlines a thick segment. All wind the same way, so overlaps add up.
func (c *Canvas) bar(a, b, n Point) {
	c.outline([]Point{{a.X + n.X, a.Y + n.Y}, {b.X + n.X, b.Y + n.Y}, {b.X - n.X, b.Y - n.Y}, {a.X - n.X, a.Y - n.Y}})
}

// join fills the wedge that two bars leave open at p.
func (c *Canvas) join(p, m, n Point) {
	turn, size := m.X*n.Y-m.Y*n.X, n.X*n.X+n.Y*n.Y
	if math.Abs(turn) < 0.1 {
		return
	}
	if turn > 0 {
		m, n = Point{-n.X, -n.Y}, Point{-m.X, -m.Y}
	}
	reach := size / max(size+m.X*n.X+m.Y*n.Y, size/2) // a mitre, cut short at sharp corners
	c.outline([]Point{p, {p.X + m.X, p.Y + m.Y}, {p.X + (m.X+n.X)*reach, p.Y + (m.Y+n.Y)*reach}, {p.X + n.X, p.Y + n.Y}})
}

func between(a, b Point, t float64) Point { return Point{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y)} }

// within cuts a segment down to its part inside r.
func within(a, b Point, r Rect) (Point, Point, bool) {
	if r.Has(a) && r.Has(b) {
		return a, b, true
	}
	if !sane(a) || !sane(b) {
		return a, a, false
	}
	from, to := 0.0, 1.0
	for _, s := range [2][4]float64{{a.X, b.X - a.X, r.X, r.Right()}, {a.Y, b.Y - a.Y, r.Y, r.Bottom()}} {
		if s[1] == 0 {
			if s[0] < s[2] || s[0] > s[3] {
				return a, a, false
			}
			continue
		}
		t0, t1 := (s[2]-s[0])/s[1], (s[3]-s[0])/s[1]
		from, to = max(from, min(t0, t1)), min(to, max(t0, t1))
	}
	return between(a, b, from), between(a, b, to), from < to
}
