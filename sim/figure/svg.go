package figure

import (
	"bufio"
	"context"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"strconv"
)

// writeSVG keeps text as text, so that it can be searched and edited. Shapes that follow each other
// in one style share a group, which keeps the file small and lets an editor restyle them together.
func writeSVG(_ context.Context, w io.Writer, p *page, width int) error {
	out := bufio.NewWriter(w) // remembers the first error
	fmt.Fprintf(out, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%s" viewBox="0 0 %s %s" stroke-linecap="round" stroke-linejoin="round" font-family="'DejaVu Sans', Verdana, sans-serif">
`, width, number(p.height*float64(width)/p.width), number(p.width), number(p.height))
	if p.title != "" {
		fmt.Fprintf(out, "<title>%s</title>\n", html.EscapeString(p.title))
	}
	for i, s := range p.shapes {
		if i == 0 || s.style != p.shapes[i-1].style {
			fmt.Fprintf(out, "<g%s>\n", svgStyle(s.style))
		}
		svgShape(out, s)
		if i == len(p.shapes)-1 || s.style != p.shapes[i+1].style {
			out.WriteString("</g>\n")
		}
	}
	for _, l := range p.labels {
		x, y := number(l.at[0]), number(l.at[1])
		anchor := map[float64]string{left: "start", centre: "middle", right: "end"}[l.anchor]
		fmt.Fprintf(out, `<text x="%s" y="%s" font-size="%s" text-anchor="%s"%s`, x, y, number(l.face.size), anchor, svgPaint("fill", l.color))
		if l.face.bold {
			out.WriteString(` font-weight="bold"`)
		}
		if l.upright {
			fmt.Fprintf(out, ` transform="rotate(-90 %s %s)"`, x, y)
		}
		fmt.Fprintf(out, ">%s</text>\n", html.EscapeString(l.text))
	}
	out.WriteString("</svg>\n")
	return out.Flush()
}

func svgShape(out *bufio.Writer, s shape) {
	if s.radius > 0 {
		fmt.Fprintf(out, `<circle cx="%s" cy="%s" r="%s"/>`+"\n", number(s.points[0][0]), number(s.points[0][1]), number(s.radius))
		return
	}
	out.WriteString(`<path d="M`)
	for _, at := range s.points {
		out.WriteString(" " + number(at[0]) + "," + number(at[1]))
	}
	if s.closed {
		out.WriteString("Z")
	}
	out.WriteString(`"/>` + "\n")
}

func svgStyle(s style) string {
	text := svgPaint("fill", s.fill)
	if s.width > 0 {
		text += svgPaint("stroke", s.stroke) + ` stroke-width="` + number(s.width) + `"`
	}
	if dashes := s.dashes(); dashes != nil {
		text += ` stroke-dasharray="` + number(dashes[0]) + " " + number(dashes[1]) + `"`
	}
	return text
}

func svgPaint(attribute string, c color.NRGBA) string {
	if c.A == 0 {
		return " " + attribute + `="none"`
	}
	text := fmt.Sprintf(` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		text += fmt.Sprintf(` %s-opacity="%.3f"`, attribute, float64(c.A)/255)
	}
	return text
}

// number writes a length to a hundredth of a unit.
func number(v float64) string { return strconv.FormatFloat(math.Round(100*v)/100, 'f', -1, 64) }
