package scene

import "math"

// shapeMarks turns a body's shapes into marks, leaving out any that is not valid.
func shapeMarks(shapes []Shape, vehicle Color) []Mark {
	marks := make([]Mark, 0, len(shapes))
	for _, s := range shapes {
		if s.Validate() != nil {
			continue
		}
		color, points := s.Color, s.points()
		own := color == "" || color == Vehicle
		if own {
			color = vehicle
		}
		switch stroked := s.Outline || s.Kind == Line; {
		case stroked && s.Width > 0:
			if s.Kind != Line {
				points = append(points, points[0])
			}
			for i := 1; i < len(points); i++ {
				marks = append(marks, Mark{Points: capsule(points[i-1], points[i], s.Width/2), Fill: color.Solid()})
			}
		case s.Kind == Line:
			marks = append(marks, Mark{Form: Trace, Points: points, Stroke: color.Solid(), Width: 2})
		case stroked:
			marks = append(marks, Mark{Points: points, Stroke: color.Solid(), Width: 1.5})
		case color == Black && !own:
			marks = append(marks, Mark{Points: points, Fill: color.Solid()})
		default: // an edge keeps overlapping vehicles apart
			marks = append(marks, Mark{Points: points, Fill: color.Solid(), Stroke: Black.Faded(0.75), Width: 0.9})
		}
	}
	return marks
}

func (s Shape) points() []Point {
	v := s.Numbers
	switch s.Kind {
	case Circle:
		if s.Outline { // often a large guide, where corners would show
			return circle(Point{v[0], v[1]}, v[2], 64)
		}
		return circle(Point{v[0], v[1]}, v[2], 24)
	case Rectangle:
		sin, cos := math.Sincos(v[4])
		points := rectangle(Axis{Lo: -v[2] / 2, Hi: v[2] / 2}, Axis{Lo: -v[3] / 2, Hi: v[3] / 2})
		for i, p := range points {
			points[i] = Point{v[0] + p[0]*cos - p[1]*sin, v[1] + p[0]*sin + p[1]*cos}
		}
		return points
	}
	points := make([]Point, len(v)/2)
	for i := range points {
		points[i] = Point{v[2*i], v[2*i+1]}
	}
	return points
}

// capsule returns the outline of a thick segment with round ends.
func capsule(a, b Point, radius float64) []Point {
	const arc = 4
	angle := math.Atan2(b[1]-a[1], b[0]-a[0]) - math.Pi/2
	points := make([]Point, 0, 2*arc+2)
	for side, centre := range [2]Point{b, a} {
		for i := range arc + 1 {
			sin, cos := math.Sincos(angle + math.Pi*(float64(side)+float64(i)/arc))
			points = append(points, Point{centre[0] + radius*cos, centre[1] + radius*sin})
		}
	}
	return points
}
