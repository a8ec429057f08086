package desk

import (
	"fmt"
	"math"

	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/scene"
)

func (d *Desk) rolloutSlide() *Slide {
	if d.controller() == nil {
		return nil
	}
	slide := &Slide{
		Title: "Rollouts and their scores", Driving: true, Keep: []string{scene.LayerPath},
		Caption: []string{"Each rollout scores how far it strays from the safe boxes and the target. A score of 0 means it never does."},
	}
	v := d.Tour.verdict
	if v == nil || len(v.Scores) == 0 {
		slide.Caption = append(slide.Caption, "Scoring…")
		return slide
	}
	result := fmt.Sprintf("is 0: a new rollout from the first set succeeds with probability %.6g%% or more.", 100*(1-v.Delta))
	if !v.Certified {
		result = "is above 0, so they certify nothing."
	}
	slide.Caption = append(slide.Caption, fmt.Sprintf("Of %d scores (%s), the quantile is the one of rank %d. It %s",
		v.Rollouts, v.Disturbance, v.Rank, result))
	chart := histogram(v)
	slide.Chart = func(float64) Chart { return chart }
	return slide
}

// histogram counts the scores. Those of exactly 0 have a bar of their own, and
// infinite ones join the last.
func histogram(v *sim.Verdict) Chart {
	const bins = 20
	top := 0.0
	for _, score := range v.Scores {
		if !math.IsInf(score, 0) {
			top = max(top, score)
		}
	}
	if top < 1e-100 {
		top = 1
	}
	var counts [bins + 1]int
	for _, score := range v.Scores {
		counts[int(min(math.Ceil(score/top*bins), bins))]++
	}
	width := top / bins
	chart := Chart{
		Title: "Scores, and their quantile (dashed)", Log: true,
		X: scene.Axis{Lo: -width, Hi: top + width}, Y: scene.Axis{Lo: -0.5, Hi: math.Log10(float64(len(v.Scores))) + 0.3},
	}
	for i, count := range counts {
		color := scene.Red.Solid()
		if i == 0 {
			color = scene.Green.Solid()
		}
		if at := float64(i) * width; count > 0 {
			chart.Marks = append(chart.Marks, bar(at-0.45*width, at+0.45*width, chart.Y.Lo, math.Log10(float64(count)), color))
		}
	}
	at := min(v.Quantile, top)
	chart.Marks = append(chart.Marks, scene.Mark{Form: scene.Trace, Points: []scene.Point{{at, chart.Y.Lo}, {at, chart.Y.Hi}},
		Stroke: scene.Ink.Solid(), Width: 2, Dashed: true})
	return chart
}
