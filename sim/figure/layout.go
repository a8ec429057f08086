package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/sim/scene"
)

// layout places the parts of a figure: the heading on top, the plot below it, and beside the plot
// a column with the legend, the inset and, in an animation, the clock.
type layout struct {
	scene   *scene.Scene
	options Options

	width, height  float64
	title, caption []string
	plot, inset    plot
	legend         []scene.Layer
	column         rect
}

const (
	border      = 14
	gutter      = 22
	keyWidth    = 36 // a legend's sample, and the gap after it
	rowHeight   = 28
	clockHeight = 44
	insetSize   = 190
	titleLead   = 30
	captionLead = 24
)

// newLayout makes room for a scene and the legend entries of what moves in it.
func newLayout(s *scene.Scene, moving []scene.Layer, clock bool, options Options) *layout {
	l := &layout{scene: s, options: options}
	l.legend = slices.DeleteFunc(l.shown(slices.Concat(s.Layers, moving)), func(layer scene.Layer) bool { return layer.Label == "" })
	columnWidth, columnHeight := l.sizeColumn(clock)

	width, height := plotSize(s)
	if !s.Equal {
		height = max(height, columnHeight)
	}
	_, ticks := newPlot(rectAt(0, 0, width, height), s.X, s.Y, s.Equal).ticks()
	x := math.Ceil(border + axisLeft + widest(ticks))
	l.width = x + width + gutter + columnWidth + border

	y := float64(border)
	if !options.Bare {
		l.title, l.caption = titleFace.wrap(s.Title, l.width-x-border, 2), plainFace.wrap(s.Caption, l.width-x-border, 2)
		if heading := len(l.title)*titleLead + len(l.caption)*captionLead; heading > 0 {
			y += float64(heading) + 10
		}
	}
	l.plot = newPlot(rectAt(x, y, width, height), s.X, s.Y, s.Equal)
	l.column = rectAt(x+width+gutter, y, columnWidth, max(height, columnHeight))
	l.height = max(l.plot.hi[1]+axisBelow, l.column.hi[1]) + border
	if s.Inset != nil {
		top := y + float64(len(l.legend))*rowHeight + gutter/2
		l.inset = newPlot(rectAt(l.column.lo[0], top, columnWidth, l.insetHeight()), s.Inset[0], s.Inset[1], true)
	}
	return l
}

// plotSize follows the axes' proportions if their units are equal, within reason.
func plotSize(s *scene.Scene) (width, height float64) {
	const longest, tallest, shortest = 640, 520, 240
	ratio := (s.X.Hi - s.X.Lo) / (s.Y.Hi - s.Y.Lo)
	if !s.Equal || !(ratio > 0) {
		return 600, 420
	}
	height = min(tallest, longest/ratio)
	return math.Round(max(min(height*ratio, longest), shortest)), math.Round(max(height, shortest))
}

// sizeColumn also shortens a legend that is too long for any page.
func (l *layout) sizeColumn(clock bool) (width, height float64) {
	const mostRows, widestLabel = 16, 230
	if extra := len(l.legend) - mostRows; extra > 0 {
		l.legend = append(l.legend[:mostRows-1], scene.Layer{Label: fmt.Sprintf("and %d more", extra+1)})
	}
	for i := range l.legend {
		entry := &l.legend[i]
		entry.Label = plainFace.fit(entry.Label, widestLabel)
		width, height = max(width, keyWidth+plainFace.measure(entry.Label)), height+rowHeight
	}
	if l.scene.Inset != nil {
		width, height = max(width, insetSize), height+gutter/2+l.insetHeight()
	}
	if clock {
		width, height = max(width, plainFace.measure(l.clockText(l.scene.Steps))), height+clockHeight
	}
	return math.Ceil(width), height
}

// insetHeight follows the machine's proportions, so that a cart on a rail is not lost in a square.
func (l *layout) insetHeight() float64 {
	x, y := l.scene.Inset[0], l.scene.Inset[1]
	if ratio := (y.Hi - y.Lo) / (x.Hi - x.Lo); ratio < 1 {
		return math.Round(insetSize * max(ratio, 0.35))
	}
	return insetSize
}

func (l *layout) shown(layers []scene.Layer) []scene.Layer {
	return slices.DeleteFunc(slices.Clone(layers), func(layer scene.Layer) bool { return slices.Contains(l.options.Hide, layer.Name) })
}

func (l *layout) newPage() *page {
	return &page{width: l.width, height: l.height, theme: l.options.Theme, title: clean(l.scene.Title)}
}

// background returns the page with everything but what moves, and these layers in the plot.
func (l *layout) background(layers []scene.Layer) *page {
	p := l.newPage()
	p.add(shape{style: style{fill: p.paper()}, points: rectAt(0, 0, l.width, l.height).corners(), closed: true})
	y := float64(border)
	for _, line := range l.title {
		y += titleLead
		p.write(line, point{l.plot.lo[0], y - 9}, left, titleFace, scene.Ink)
	}
	for _, line := range l.caption {
		y += captionLead
		p.write(line, point{l.plot.lo[0], y - 6}, left, plainFace, scene.Muted)
	}
	l.plot.drawGrid(p)
	l.drawLayers(p, layers)
	l.plot.drawAxes(p)
	for i, entry := range l.legend {
		key := rectAt(l.column.lo[0], l.column.lo[1]+float64(i)*rowHeight+3, keyWidth-10, 15)
		drawKey(p, entry.Key, key)
		p.write(entry.Label, point{key.lo[0] + keyWidth, key.hi[1] - 1.5}, left, plainFace, scene.Ink)
	}
	if l.scene.Inset != nil {
		p.outline(scene.Grid, l.inset.rect)
	}
	return p
}

func (l *layout) drawLayers(p *page, layers []scene.Layer) {
	for _, layer := range l.shown(layers) {
		l.plot.draw(p, layer.Marks)
	}
}

// drawKey draws a sample of a mark in a small rectangle.
func drawKey(p *page, key scene.Mark, r rect) {
	y := r.lo[1] + r.height()/2
	points := []point{{r.lo[0] + r.width()/2, y}}
	switch key.Form {
	case scene.Area:
		points = r.corners()
	case scene.Trace:
		points = []point{{r.lo[0], y}, {r.hi[0], y}}
	}
	p.mark(key, points, r)
}

func (l *layout) clockText(step int) string { return fmt.Sprintf("Step %d of %d", step, l.scene.Steps) }

// moment returns a page with only what moves, at time t in steps.
func (l *layout) moment(t float64) *page {
	s, p := l.scene, l.newPage()
	l.drawLayers(p, s.At(t))
	if s.Inset != nil {
		l.inset.draw(p, s.Machine(s.Fleet, t))
	}
	if s.Steps > 0 {
		from, y := l.column.lo[0]+2, l.column.hi[1]-2
		length := l.column.width() - 4
		p.line(scene.Grid, 4, point{from, y}, point{from + length, y})
		p.line(scene.Blue, 4, point{from, y}, point{from + length*t/float64(s.Steps), y})
		p.write(l.clockText(int(t)), point{l.column.lo[0], y - 13}, left, plainFace, scene.Muted)
	}
	return p
}

// still returns the page of a picture that cannot move.
func still(s *scene.Scene, options Options) *page {
	moments := s.Still()
	l := newLayout(s, moments, false, options)
	// The first set goes right above the others, where it does not tint the rollouts that leave it.
	layers := slices.Concat(s.Layers, moments)
	named := func(name string) int {
		return slices.IndexFunc(layers, func(layer scene.Layer) bool { return layer.Name == name })
	}
	if sets, first := named(scene.LayerSets), named(scene.LayerCurrent); sets >= 0 && first > sets {
		layer := layers[first]
		layers = slices.Insert(slices.Delete(layers, first, first+1), sets+1, layer)
	}
	p := l.background(layers)
	if s.Inset != nil {
		// The machine on its way, ever less faint, like a long exposure.
		const exposures = 6
		first := s.NewFleet(s.Fleet.Color, s.Fleet.Runs[:1])
		for i := range exposures + 1 {
			marks := s.Machine(first, math.Round(float64(i*s.Steps)/exposures))
			for j := 0; j < len(marks) && i < exposures; j++ {
				fade := 0.12 + 0.04*float64(i)
				marks[j].Fill.Alpha, marks[j].Stroke.Alpha = fade*marks[j].Fill.Alpha, fade*marks[j].Stroke.Alpha
			}
			l.inset.draw(p, marks)
		}
	}
	return p
}
