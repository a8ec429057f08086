package desk

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/reach/zonotope"
	"github.com/backreach/backreach/sim/scene"
)

// How the tour draws sets.
var (
	thisKey = scene.Mark{Fill: scene.Blue.Faded(0.2), Stroke: scene.Blue.Solid(), Width: 3}
	nextKey = scene.Mark{Fill: scene.Green.Faded(0.08), Stroke: scene.Green.Solid(), Width: 2.5, Dashed: true}
)

func (d *Desk) taskSlide() *Slide {
	task := d.Scene.Task()
	if task == nil {
		return &Slide{Title: "No task", Caption: []string{"The tour follows a task from its path to its proof. Open a scenario that has one."},
			Keep: []string{scene.LayerShapes}}
	}
	s := d.Scene
	slide := &Slide{Title: "The task", Caption: []string{
		"Get from the start to the target, and never touch an obstacle or leave the domain.",
		fmt.Sprintf("The state is (%s), and the controller chooses (%s) within limits. After every step a disturbance nudges the state.",
			strings.Join(task.System.States, ", "), strings.Join(task.System.Inputs, ", ")),
	}}
	if len(s.Names) > 2 {
		slide.Caption = append(slide.Caption, fmt.Sprintf("The plot shows two of the %d states, so every set in it is a shadow.", len(s.Names)))
	}
	if moving(task) {
		slide.Length, slide.Seconds = s.Steps, 6
	}
	slide.Layers = func(t float64) []scene.Layer {
		return append(s.Backdrop(t)[:1], scene.Layer{Name: scene.LayerVehicles, Marks: s.Vehicles(s.Fleet, 0)})
	}
	return slide
}

func moving(task *reach.Task) bool {
	return slices.ContainsFunc(task.Obstacles, func(o reach.Obstacle) bool { return len(o.Motion) > 0 })
}

// draftFrame widens the scene's frame to hold the planner's first path.
func (d *Desk) draftFrame() *[2]scene.Axis {
	s := d.Scene
	frame := [2]scene.Axis{s.X, s.Y}
	if drafts := s.Path().Search.Drafts; len(drafts) > 0 {
		for _, p := range s.Trace(drafts[0]) {
			for i, a := range [2]scene.Axis{s.X, s.Y} {
				pad := (a.Hi - a.Lo) / 60
				frame[i].Lo, frame[i].Hi = min(frame[i].Lo, p[i]-pad), max(frame[i].Hi, p[i]+pad)
			}
		}
	}
	return &frame
}

func (d *Desk) searchSlide() *Slide {
	s := d.Scene
	if s.Path() == nil || s.Path().Search == nil || len(s.Path().Search.Tree) == 0 || s.View[0] == scene.Time {
		return nil
	}
	search := s.Path().Search
	edges := make([][]scene.Point, len(search.Tree))
	for i, edge := range search.Tree {
		edges[i] = s.Trace(edge)
	}
	const grown, length = 80, 100
	count := func(t float64) int {
		share := min(t/grown, 1)
		return int(math.Ceil(share * share * float64(len(edges)))) // slowly at first, to be followed
	}
	caption := []string{
		"The planner picks a random state, and drives toward it from the nearest branch. It keeps only what is safe at every step.",
		fmt.Sprintf("This is a rapidly-exploring random tree, or RRT. Here it shows %d branches.", len(edges)),
		"The first path follows the best branch. A straight line closes any gap to the middle of the target, for the optimiser to mend.",
	}
	if moving(s.Task()) {
		caption = append(caption, "Moving obstacles are not drawn: each branch meets them at its own time.")
	}
	return &Slide{
		Title: "Grow a tree", Length: length, Seconds: 8, Caption: caption, Frame: d.draftFrame(),
		Clock: func(t float64) string { return fmt.Sprintf("branch %d / %d", count(t), len(edges)) },
		Layers: func(t float64) []scene.Layer {
			n := count(t)
			var found [][]scene.Point
			if t >= grown && len(search.Drafts) > 0 {
				found = append(found, s.Trace(search.Drafts[0]))
			}
			return []scene.Layer{
				layer("Tree", scene.Mark{Form: scene.Trace, Stroke: scene.Blue.Faded(0.7), Width: 1.3}, edges[:n]...),
				layer("First path", scene.Mark{Form: scene.Trace, Stroke: scene.Vehicle.Solid(), Width: 4}, found...),
			}
		},
	}
}

func (d *Desk) smoothSlide() *Slide {
	s, path := d.Scene, d.Scene.Path()
	if path == nil {
		return nil
	}
	key := scene.Mark{Form: scene.Trace, Stroke: scene.Ink.Solid(), Width: 3}
	dots := scene.Mark{Form: scene.Dots, Fill: scene.Ink.Solid(), Size: 3}
	const blind = "A path alone guarantees nothing: it assumes an exact start and no disturbance."
	if path.Search == nil || len(path.Search.Drafts) == 0 {
		whole := s.Trace(path.States)
		return &Slide{
			Title: "The path", Length: s.Steps, Seconds: 6,
			Caption: []string{fmt.Sprintf("These %d inputs drive from the start to the target, one dot a step.", s.Steps), blind},
			Layers: func(t float64) []scene.Layer {
				part := whole[:min(int(t), s.Steps)+1]
				return append(s.Backdrop(t)[:1], layer("Path", key, part), layer("", dots, part))
			},
		}
	}
	var drafts [][][]float64
	for _, states := range append(slices.Clone(path.Search.Drafts), path.States) {
		var points [][]float64
		for _, p := range s.Trace(states) {
			points = append(points, p[:])
		}
		drafts = append(drafts, points)
	}
	last := len(drafts) - 1
	first := "The first path is crude. An optimiser irons it out"
	if len(path.Search.Tree) == 0 {
		first = "The first path is only a guess, which the machine may be unable to follow. An optimiser makes it obey the dynamics"
	}
	return &Slide{
		Title: "Smooth the path", Length: last, Seconds: 6, Frame: d.draftFrame(),
		Caption: []string{first + ", moves it away from obstacles, and keeps some input in reserve for corrections.", blind},
		Clock:   func(t float64) string { return fmt.Sprintf("draft %d / %d", int(t)+1, last+1) },
		Layers: func(t float64) []scene.Layer {
			k := min(int(t), last-1)
			now := morph(drafts[k], drafts[k+1], min(t-float64(k), 1))
			return []scene.Layer{
				layer("First path", scene.Mark{Form: scene.Trace, Stroke: scene.Vehicle.Solid(), Width: 2.5}, morph(drafts[0], drafts[0], 0)),
				layer("Path", key, now), layer("", dots, now),
			}
		},
	}
}

// morph blends two lines, which may have different numbers of points.
func morph(from, to [][]float64, share float64) []scene.Point {
	count := len(from)
	if share >= 0.5 {
		count = len(to)
	}
	points := make([]scene.Point, count)
	for i := range points {
		along := float64(i) / float64(max(count-1, 1))
		a, b := scene.Between(from, along*float64(len(from)-1)), scene.Between(to, along*float64(len(to)-1))
		points[i] = scene.Point(scene.Between([][]float64{a, b}, share))
	}
	return points
}

func (d *Desk) setsSlide() *Slide {
	s, sets := d.Scene, d.Scene.Sets()
	if sets == nil {
		return nil
	}
	all := s.Layers[slices.IndexFunc(s.Layers, func(l scene.Layer) bool { return l.Name == scene.LayerSets })]
	how := "Here all the sets were enlarged together, so that no step spends room that an earlier one needs."
	if sets.Method == "stepwise" {
		how = "Here each set was made from the next alone, as the next stage shows."
	}
	caption := []string{
		"The last set lies in the target. Each earlier one holds only safe states from which some input reaches the next set, whatever the disturbance in the box does.",
		"So from anywhere in the first set, the target can be reached. " + how,
	}
	if d.flaw != nil {
		caption = []string{"Each set should hold only safe states from which some input reaches the next. These fail that check.", sentence(d.flaw.Error())}
	}
	step := func(t float64) float64 { return max(float64(s.Steps)-t, 0) }
	return &Slide{
		Title: "Sets, backward from the target", Length: s.Steps, Seconds: 8, Keep: []string{scene.LayerPath},
		Caption: caption,
		Clock:   func(t float64) string { return fmt.Sprintf("set %d / %d", int(math.Ceil(step(t))), s.Steps) },
		Layers: func(t float64) []scene.Layer {
			shown := all
			shown.Marks = all.Marks[int(math.Ceil(step(t))):]
			now := slices.DeleteFunc(s.Backdrop(step(t)), func(l scene.Layer) bool { return l.Name == scene.LayerBoxes })
			return append([]scene.Layer{shown}, now...)
		},
	}
}

func (d *Desk) constructionSlide() *Slide {
	s, sets, k := d.Scene, d.Scene.Sets(), d.Tour.Step
	if sets == nil || k >= len(sets.Construction) || sets.Construction[k].Subtracted == nil || sets.Construction[k].PulledBack == nil {
		return nil
	}
	c, now := sets.Construction[k], float64(k)
	next, set := sets.At(k+1), sets.At(k)
	toward := func(from, to *zonotope.Zonotope, time, share float64) []scene.Point {
		return s.Shadow(time, &zonotope.Zonotope{
			Center:     scene.Between([][]float64{from.Center, to.Center}, share),
			Generators: slices.Concat(from.Scale(1-share).Generators, to.Scale(share).Generators),
		})
	}
	tube := s.Region(c.Tube, now-0.4, now+0.4)
	frame := d.closeUp(s.Shadow(now+1, next), s.Shadow(now, c.PulledBack), s.Shadow(now, set))
	if tube[2][0]-tube[0][0] < 2.5*(frame[0].Hi-frame[0].Lo) && tube[2][1]-tube[0][1] < 2.5*(frame[1].Hi-frame[1].Lo) {
		frame = d.closeUp(s.Shadow(now+1, next), s.Shadow(now, c.PulledBack), tube)
	}
	phases := []string{"1 subtract", "2 pull back", "3 intersect"}
	return &Slide{
		Title: fmt.Sprintf("How set %d is made", k), Length: 3, Seconds: 9, CloseUp: true, Frame: frame,
		Caption: []string{
			"1. Subtract: shrink the next set by the disturbance and by the error of linearising the dynamics.",
			"2. Pull back: find the states from which an allowed input lands in what is left.",
			"3. Intersect: keep a part that lies in the tube, a safe box around the path.",
		},
		Clock: func(t float64) string { return phases[min(int(t), 2)] },
		Layers: func(t float64) []scene.Layer {
			var pulled, box, cut [][]scene.Point
			if share := ease(t, 1.1, 1.8); t > 1 {
				pulled = append(pulled, toward(c.Subtracted, c.PulledBack, now+1-share, share))
			}
			if t > 2 {
				box, cut = append(box, tube), append(cut, toward(c.PulledBack, set, now, ease(t, 2.2, 2.9)))
			}
			return []scene.Layer{
				layer(fmt.Sprintf("Set %d", k+1), nextKey, s.Shadow(now+1, next)),
				layer("Subtracted", scene.Mark{Fill: scene.Green.Faded(0.2), Stroke: scene.Green.Solid(), Width: 2},
					toward(next, c.Subtracted, now+1, ease(t, 0.1, 0.8))),
				layer("Pulled back", scene.Mark{Fill: scene.Orange.Faded(0.12), Stroke: scene.Orange.Solid(), Width: 2.5}, pulled...),
				layer("Tube", scene.Mark{Stroke: scene.Purple.Solid(), Width: 2, Dashed: true}, box...),
				layer(fmt.Sprintf("Set %d", k), thisKey, cut...),
			}
		},
	}
}
