package desk

import (
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach/zonotope"
	"github.com/backreach/backreach/sim/scene"
)

func (d *Desk) proofSlide() *Slide {
	if !d.own() || d.shown.Solution.Proof == nil || d.Scene.Sets() == nil {
		return nil
	}
	s, proof, k := d.Scene, d.shown.Solution.Proof, d.Tour.Step
	this := s.Shadow(float64(k), s.Sets().At(k))
	var record learn.StepRecord
	if k < len(proof.Steps) {
		record = proof.Steps[k]
	}
	cells, outlines := d.cutCells(k, record)
	proved := k < len(proof.Steps) && record.Status == learn.Proved
	whole := proved && record.Cells <= len(record.Record)
	outcome := fmt.Sprintf("This step took %d cells, and the whole proof %d.", record.Cells, proof.Cells)
	switch {
	case k >= len(proof.Steps):
		outcome = "The proof stopped before this step's cells. " + sentence(proof.Reason)
	case record.Status == learn.Refuted:
		outcome = "Here it found a state that the network sends outside the next set, so the proof is refuted."
	case record.Status != learn.Proved:
		outcome = fmt.Sprintf("After %d cells this step is still undecided.", record.Cells)
	}
	if len(s.Names) > 2 && len(cells) > 0 {
		outcome += " The plot shows one slice of the set."
	}
	length := 0
	if len(cells) > 0 {
		length = len(cells) + 1
	}
	slide := &Slide{
		Title: fmt.Sprintf("Prove step %d", k), Length: length, Seconds: 7, CloseUp: true, Frame: d.closeUp(this),
		Caption: []string{
			"Samples can miss a bad state; bounds cannot. The prover bounds where a whole cell of the set can land. What it cannot clear at once, it cuts into smaller cells.",
			outcome,
		},
		Clock: func(t float64) string { return fmt.Sprintf("cell %d / %d", min(int(t), len(cells)), len(cells)) },
		Layers: func(t float64) []scene.Layer {
			done := min(int(t), len(cells))
			var open, settled [][]scene.Point
			for i, cell := range cells {
				switch {
				case t >= float64(length) && proved:
				case i >= done:
					if !slices.ContainsFunc(cells[done:i], func(c learn.Cell) bool { return holds(c, cell) }) {
						open = append(open, outlines[i])
					}
				case cell.Settled && !whole:
					settled = append(settled, outlines[i])
				case !whole && (!proved || cell.Depth+1 >= record.Record[len(record.Record)-1].Depth):
					// What it left open may be missing from the record, which goes level by level.
					open = append(open, outlines[i])
				}
			}
			good := scene.Mark{Fill: scene.Green.Faded(0.4), Stroke: scene.Green.Solid(), Width: 1.4}
			// Open cells may overlap, so each covers what is under it.
			pending := layer("Still open", scene.Mark{Fill: scene.Orange.Faded(0.15), Stroke: scene.Orange.Solid(), Width: 2})
			for _, outline := range open {
				pending.Marks = append(pending.Marks, scene.Mark{Points: outline, Fill: scene.Paper.Solid()},
					scene.Mark{Points: outline, Fill: pending.Key.Fill})
			}
			pending.Marks = append(pending.Marks, layer("", scene.Mark{Stroke: pending.Key.Stroke, Width: 2}, open...).Marks...)
			layers := []scene.Layer{
				layer(fmt.Sprintf("Set %d", k), faint(thisKey), this),
				layer("Proved", good, outlines[:min(done, 1)]...),
				layer("", scene.Mark{Stroke: good.Stroke, Width: good.Width}, outlines[:done]...),
				pending,
				layer("", good, settled...),
			}
			if proof.Step == k && len(proof.Counterexample) == len(s.Names) {
				layers = append(layers, layer("Counterexample", scene.Mark{Form: scene.Cross, Stroke: scene.Red.Solid(), Width: 3, Size: 8},
					[]scene.Point{s.Place(float64(k), proof.Counterexample)}))
			}
			return layers
		},
	}
	chart := Chart{Title: "Cells by step", X: scene.Axis{Lo: -0.5, Hi: float64(s.Steps) - 0.5}, Y: scene.Axis{Hi: 8}}
	for step, r := range proof.Steps {
		color := scene.Green.Faded(0.55)
		if step == k {
			color = scene.Ink.Solid()
		} else if r.Status != learn.Proved {
			color = scene.Red.Solid()
		}
		chart.Marks = append(chart.Marks, bar(float64(step)-0.42, float64(step)+0.42, 0, float64(r.Cells), color))
		chart.Y.Hi = max(chart.Y.Hi, 1.05*float64(r.Cells))
	}
	if len(proof.Steps) > 0 {
		slide.Chart = func(float64) Chart { return chart }
	}
	return slide
}

func bar(left, right, bottom, top float64, color scene.Paint) scene.Mark {
	return scene.Mark{Points: []scene.Point{{left, bottom}, {right, bottom}, {right, top}, {left, top}}, Fill: color}
}

// holds reports whether one cell was cut from the other, as far as can be told.
func holds(outer, inner learn.Cell) bool {
	for j := range outer.Lo {
		if inner.Lo[j] < outer.Lo[j] || inner.Hi[j] > outer.Hi[j] {
			return false
		}
	}
	return inner.Depth > outer.Depth
}

// cutCells cuts a step's cells with one plane of coefficients, since their
// whole shadows would hide one another. The plane is one that the plot shows
// well, and goes through as many cells as it can.
func (d *Desk) cutCells(k int, record learn.StepRecord) (chosen []learn.Cell, outlines [][]scene.Point) {
	s, axes := d.Scene, record.Axes
	var plane [2]int
	var through []float64
	best := -1.0
	for a := range axes {
		for b := min(a+1, len(axes)-1); b < len(axes) && (b > a || len(axes) == 1); b++ {
			p, q := s.Place(0, axes[a]), s.Place(1, axes[b])
			area := math.Abs(p[0]*q[1] - p[1]*q[0])
			for _, anchor := range record.Record[max(0, len(record.Record)-32):] {
				at := scene.Between([][]float64{anchor.Lo, anchor.Hi}, 0.499)
				met := slices.DeleteFunc(slices.Clone(record.Record), func(c learn.Cell) bool {
					for j, v := range at {
						if j != a && j != b && (v < c.Lo[j] || v > c.Hi[j]) {
							return true
						}
					}
					return false
				})
				if score := area * float64(len(met)); score > best {
					best, plane, chosen, through = score, [2]int{a, b}, met, at
				}
			}
		}
	}
	for _, cell := range chosen {
		z := &zonotope.Zonotope{Center: slices.Clone(s.Path().States[k])}
		for j, axis := range axes {
			mid, half := through[j], 0.0
			if j == plane[0] || j == plane[1] {
				mid, half = (cell.Lo[j]+cell.Hi[j])/2, (cell.Hi[j]-cell.Lo[j])/2
			}
			generator := make([]float64, len(axis))
			for i, v := range axis {
				z.Center[i], generator[i] = z.Center[i]+mid*v, half*v
			}
			z.Generators = append(z.Generators, generator)
		}
		outlines = append(outlines, s.Shadow(float64(k), z))
	}
	return chosen, outlines
}
