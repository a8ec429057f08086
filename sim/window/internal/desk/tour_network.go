package desk

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/sim/scene"
)

func (d *Desk) lessonSlide() *Slide {
	s, sets, k := d.Scene, d.Scene.Sets(), d.Tour.Step
	networks, _ := d.controller().(*learn.Controller)
	if networks == nil || k >= len(networks.Lessons) {
		return nil
	}
	lesson, now := networks.Lessons[k], float64(k)
	this, next := s.Shadow(now, sets.At(k)), s.Shadow(now+1, sets.At(k+1))
	locator, x := sets.At(k+1).Locator(), make([]float64, len(s.Names))
	var from, before, after []scene.Point
	var lands []bool
	worst, inside := 0.0, 0
	for i, sample := range lesson.Samples {
		from = append(from, s.Place(now, sample))
		before, after = append(before, s.Place(now+1, lesson.Before[i])), append(after, s.Place(now+1, lesson.After[i]))
		gauge := locator.Gauge(beside(x, lesson.After[i], sets, k+1))
		if worst, lands = max(worst, gauge), append(lands, gauge <= 1); gauge <= 1 {
			inside++
		}
	}
	const sent, trained, length = 25, 85, 100
	progress := func(t float64) float64 { return min(max((t-sent)/(trained-sent), 0), 1) }
	slide := &Slide{
		Title: fmt.Sprintf("Train the network of step %d", k), Length: length, Seconds: 9, CloseUp: true,
		Frame: d.closeUp(this, next, after),
		Caption: []string{
			"The sets say that a good input exists. A small network for each step learns to find it: to send samples of its set deep into the next.",
			fmt.Sprintf("After %d epochs, %d of these %d land inside, the worst at %.0f%% of the way to the edge.",
				lesson.Epochs, inside, len(from), 100*worst),
		},
		Clock: func(t float64) string {
			return fmt.Sprintf("epoch %.0f / %d", progress(t)*float64(lesson.Epochs), lesson.Epochs)
		},
		// Only where samples land before and after training is recorded; they glide between.
		Layers: func(t float64) []scene.Layer {
			var arrows [][]scene.Point
			var in, out []scene.Point
			for i, p := range from {
				q := lerp(p, lerp(before[i], after[i], ease(t, sent, trained)), ease(t, 3, sent-3))
				if arrows = append(arrows, []scene.Point{p, q}); t < trained || lands[i] {
					in = append(in, q)
				} else {
					out = append(out, q)
				}
			}
			layers := []scene.Layer{
				layer(fmt.Sprintf("Set %d", k), faint(thisKey), this), layer(fmt.Sprintf("Set %d", k+1), nextKey, next),
				layer("", scene.Mark{Form: scene.Trace, Stroke: scene.Ink.Faded(0.35), Width: 1}, arrows...),
				layer("Samples", scene.Mark{Form: scene.Dots, Fill: scene.Paper.Solid(), Stroke: scene.Blue.Solid(), Width: 1.6, Size: 3.5}, from),
				layer("Where they land", scene.Mark{Form: scene.Dots, Fill: scene.Vehicle.Solid(), Stroke: scene.Black.Faded(0.8), Width: 1, Size: 4.5}, in),
			}
			if inside < len(from) {
				layers = append(layers, layer("Outside", scene.Mark{Form: scene.Cross, Stroke: scene.Red.Solid(), Width: 2.4, Size: 5}, out))
			}
			return layers
		},
	}
	if len(from) == 0 {
		slide.Caption[1] = "This step's network was not trained in this run, so there are no samples to show."
	}
	if len(lesson.Loss) > 1 {
		slide.Chart = lossChart(lesson, progress)
	}
	return slide
}

func faint(key scene.Mark) scene.Mark {
	key.Fill.Alpha, key.Width = 0.08, 2
	return key
}

func lerp(a, b scene.Point, share float64) scene.Point {
	return scene.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

func lossChart(lesson learn.Lesson, progress func(float64) float64) func(float64) Chart {
	lo, hi := slices.Min(lesson.Loss), slices.Max(lesson.Loss)
	chart := Chart{Title: "Loss by epoch, and its trend", Log: lo > 0 && hi > 100*lo}
	pad := cmp.Or(hi-lo, math.Abs(hi), 1) / 10
	chart.Y = scene.Axis{Lo: lo - pad, Hi: hi + pad}
	curve := make([]scene.Point, len(lesson.Loss))
	for i, loss := range lesson.Loss {
		if chart.Log {
			loss = math.Log10(loss)
		}
		curve[i] = scene.Point{float64(i * lesson.Stride), loss}
	}
	if chart.X.Hi = max(curve[len(curve)-1][0], 1); chart.Log {
		chart.Y = scene.Axis{Lo: math.Floor(math.Log10(lo)), Hi: math.Ceil(math.Log10(hi))}
	}
	mean := runningMean(curve)
	if !chart.Log { // one spike must not flatten all the rest
		top := slices.MaxFunc(mean, func(a, b scene.Point) int { return cmp.Compare(a[1], b[1]) })[1]
		if top = lo + 1.5*(top-lo); top > lo && top < hi {
			chart.Y = scene.Axis{Lo: lo - (top-lo)/10, Hi: top}
		}
	}
	return func(t float64) Chart {
		c, last := chart, int(progress(t)*float64(len(curve)-1))
		c.Marks = []scene.Mark{
			{Form: scene.Trace, Points: curve[:last+1], Stroke: scene.Blue.Faded(0.35), Width: 1},
			{Form: scene.Trace, Points: mean[:last+1], Stroke: scene.Blue.Solid(), Width: 2.5},
			{Form: scene.Dots, Points: mean[last : last+1], Fill: scene.Blue.Solid(), Size: 3.5},
		}
		return c
	}
}

// runningMean shows the trend of a loss that jumps as its samples change. The
// weights fall off to both sides, so that no rhythm of the jumps comes through.
func runningMean(curve []scene.Point) []scene.Point {
	mean := slices.Clone(curve)
	for i := range mean {
		half := min(i, len(curve)/10)
		var sum, weights float64
		for j := i - half; j <= min(i+half, len(curve)-1); j++ {
			weight := float64(half + 1 - max(i-j, j-i))
			sum, weights = sum+weight*curve[j][1], weights+weight
		}
		mean[i][1] = sum / weights
	}
	return mean
}
