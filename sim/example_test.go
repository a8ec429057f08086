package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/backreach/backreach/learn"
	"github.com/backreach/backreach/reach"
	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/joint"
	"github.com/backreach/backreach/reach/plan"
	"github.com/backreach/backreach/sim"
	"github.com/backreach/backreach/sim/disturbance"
)

// This takes a cart from a task to a proof, one stage at a time, with no Lua.
// [Solve] runs the same stages in one call.
func Example() {
	// The variables of a graph are the states, then the inputs.
	b := expr.NewBuilder(3)
	speed, push := b.Var(1), b.Var(2)
	flow := b.Graph(speed, b.Sub(push, b.Mul(b.Const(0.5), speed)))

	task := &reach.Task{
		System: &reach.System{
			States: []string{"position", "speed"}, Inputs: []string{"push"},
			Dt: 0.1, Next: reach.RK4(flow, 0.1),
		},
		Domain:      reach.Box{Lo: []float64{-1, -3}, Hi: []float64{3, 3}},
		Limits:      reach.Box{Lo: []float64{-5}, Hi: []float64{5}},
		Start:       reach.Box{Lo: []float64{-0.1, -0.1}, Hi: []float64{0.1, 0.1}},
		Target:      reach.Box{Lo: []float64{1.8, -0.3}, Hi: []float64{2.2, 0.3}},
		Disturbance: []float64{0.001, 0.01},
		Steps:       25,
	}

	ctx := context.Background()
	path, err := plan.Path(ctx, task, plan.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	sets, err := joint.Sets(ctx, path, joint.Options{})
	if err != nil {
		log.Fatal(err)
	}
	controller, err := learn.Train(ctx, sets, learn.TrainOptions{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	proof, err := learn.Prove(ctx, controller, learn.ProveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := sim.Verify(ctx, controller, sim.VerifyOptions{Disturbance: disturbance.Uniform{Scale: 2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("covers the start:", sets.CoversStart)
	fmt.Println("within the disturbance box:", proof.Status)
	fmt.Println("certified at twice the box:", verdict.Certified)
	// Output:
	// covers the start: true
	// within the disturbance box: proved
	// certified at twice the box: true
}

func ExampleQuantile() {
	scores := []float64{0, 0.4, 0, 0, 0.1, 0, 0, 0, 0}
	fmt.Println(sim.Quantile(scores, 0.2))
	_, _, err := sim.Quantile(scores, 0.05)
	fmt.Println(err)
	// Output:
	// 0.1 8 <nil>
	// 9 scores are too few for delta = 0.05: 19 are needed; use more, or a larger delta
}
