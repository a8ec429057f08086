package expr_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/interval"
)

// everything has one output per operation, each defined for x and y in [0.2, 0.9].
func everything() *expr.Graph {
	b := expr.NewBuilder(2)
	x, y := b.Var(0), b.Var(1)
	inner := b.Mul(x, y)
	outputs := []expr.Ref{b.Add(inner, x), b.Sub(y, inner), b.Div(x, b.Add(x, y)), b.Neg(inner), b.Pow(x, y), b.Const(2), y}
	for _, p := range []float64{2, 3, 5, -1, 0.5, 0.1} {
		outputs = append(outputs, b.Pow(inner, b.Const(p)))
	}
	for _, op := range expr.Functions() {
		outputs = append(outputs, b.Apply(op, inner, y))
	}
	return b.Graph(outputs...)
}

func eval(g *expr.Graph, in ...float64) []float64 {
	out := make([]float64, len(g.Outputs))
	g.Evaluator().Eval(in, out)
	return out
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	for _, g := range []*expr.Graph{everything(), everything().Jacobian()} {
		slopes := eval(g.Jacobian(), 0.4, 0.7)
		for j, step := range [][2]float64{{h, 0}, {0, h}} {
			above, below := eval(g, 0.4+step[0], 0.7+step[1]), eval(g, 0.4-step[0], 0.7-step[1])
			for i := range above {
				if want := (above[i] - below[i]) / (2 * h); !(math.Abs(slopes[2*i+j]-want) < 1e-6*(1+math.Abs(want))) {
					t.Errorf("output %d by variable %d: got %v, want %v", i, j, slopes[2*i+j], want)
				}
			}
		}
	}
}

func TestHessiansAreTheJacobiansJacobian(t *testing.T) {
	g := everything()
	got, want := eval(g.Hessians(), 0.3, 0.6), eval(g.Jacobian().Jacobian(), 0.3, 0.6)
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNodeDerivativesAgreeWithTheGraphs(t *testing.T) {
	for _, node := range everything().Nodes {
		if node.Op.Arity() != 1 {
			continue
		}
		node.A = 0
		g := &expr.Graph{Vars: 1, Nodes: []expr.Node{{Op: expr.Var}, node}, Outputs: []expr.Ref{1}}
		first, second := node.Derivatives(interval.Around(0.6, 1e-9))
		if !first.Contains(eval(g.Jacobian(), 0.6)[0]) || !second.Contains(eval(g.Jacobian().Jacobian(), 0.6)[0]) || !(second.Rad() < 1e-6) {
			t.Errorf("%v: got %v and %v", node.Op, first, second)
		}
	}
}

func TestBatchAndEncloseAgreeWithEval(t *testing.T) {
	g, random := everything().Jacobian(), rand.New(rand.NewPCG(1, 1))
	const count = 77
	in, out := make([]float64, 2*count), make([]float64, len(g.Outputs)*count)
	for i := range in {
		in[i] = 0.2 + 0.7*random.Float64()
	}
	e, bounds := g.Evaluator(), make([]interval.Interval, len(g.Outputs))
	box := []interval.Interval{{Lo: 0.2, Hi: 0.9}, {Lo: 0.2, Hi: 0.9}}
	if allocations := testing.AllocsPerRun(3, func() { e.Batch(in, out, count); _ = e.Enclose(box, bounds) }); allocations > 0 {
		t.Errorf("evaluation allocates %v times", allocations)
	}
	for p := range count {
		for i, want := range eval(g, in[p], in[count+p]) {
			if out[i*count+p] != want || !bounds[i].Contains(want) {
				t.Fatalf("output %d is %v, in a batch %v, and within %v", i, want, out[i*count+p], bounds[i])
			}
		}
	}
}

func TestEncloseNamesTheDivision(t *testing.T) {
	b := expr.NewBuilder(1)
	b.Where = "tank.lua:7"
	quotient := b.Div(b.Const(1), b.Var(0))
	b.Where = "tank.lua:8"
	err := b.Graph(b.Apply(expr.Sin, quotient)).Evaluator().Enclose([]interval.Interval{{Lo: -1, Hi: 1}}, make([]interval.Interval, 1))
	var undefined *expr.DomainError
	if !errors.As(err, &undefined) || !strings.Contains(err.Error(), "division at tank.lua:7") {
		t.Errorf("got %v", err)
	}
}

func TestBuilderMergesAndFoldsOnlyExactly(t *testing.T) {
	b := expr.NewBuilder(2)
	x, y := b.Var(0), b.Var(1)
	if b.Mul(x, y) != b.Mul(y, x) || b.Add(b.Mul(x, b.Const(1)), b.Const(0)) != x || b.Mul(b.Const(2), b.Const(3)) != b.Const(6) {
		t.Error("equal expressions have different nodes")
	}
	if _, folded := b.Constant(b.Mul(b.Const(0.1), b.Const(3))); folded {
		t.Error("0.1·3 was rounded to a constant")
	}
	if g := b.Graph(x); len(g.Nodes) != 1 {
		t.Errorf("the graph of x has %d nodes", len(g.Nodes))
	}
}

func TestJSON(t *testing.T) {
	data, _ := json.Marshal(everything())
	var back expr.Graph
	if err := json.Unmarshal(data, &back); err != nil || back.Validate() != nil || !reflect.DeepEqual(back.Nodes, everything().Nodes) {
		t.Fatalf("the graph does not survive: %v", err)
	}
	for _, bad := range []string{
		`{"vars":1,"nodes":[{"op":"sin"}],"outputs":[0]}`,
		`{"vars":1,"nodes":[{"op":"var","a":1}],"outputs":[0]}`,
		`{"vars":1,"nodes":[{"op":"var"},{"op":"sin","b":9}],"outputs":[1]}`,
		`{"vars":1,"nodes":[{"op":"var"}],"outputs":[1]}`,
		`{"vars":1,"nodes":[{"op":"floor"}],"outputs":[0]}`,
	} {
		var g expr.Graph
		if json.Unmarshal([]byte(bad), &g) == nil && g.Validate() == nil {
			t.Errorf("accepted %s", bad)
		}
	}
}

func Example() {
	b := expr.NewBuilder(2)
	g := b.Graph(b.Mul(b.Var(0), b.Apply(expr.Sin, b.Var(1))))
	slopes := make([]float64, 2)
	g.Jacobian().Evaluator().Eval([]float64{3, 0}, slopes)
	fmt.Println(slopes)
	// Output: [0 3]
}
