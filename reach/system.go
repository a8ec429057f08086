package reach

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/backreach/backreach/reach/expr"
)

// System is a machine in discrete time: x⁺ = f(x, u).
type System struct {
	States []string `json:"states"`
	Inputs []string `json:"inputs"`
	// Dt is the time of one step, in seconds.
	Dt float64 `json:"dt"`
	// Periods holds the period of each state, 0 for one that does not wrap.
	// It may be nil.
	Periods []float64 `json:"periods,omitempty"`
	// Next is f. Its variables are the states, then the inputs.
	Next *expr.Graph `json:"next"`
}

// Euler returns one explicit Euler step of the time derivatives in flow.
func Euler(flow *expr.Graph, dt float64) *expr.Graph {
	b := expr.NewBuilder(flow.Vars)
	x := b.Vars()
	return b.Graph(advance(b, x, b.Call(flow, x), dt)[:len(flow.Outputs)]...)
}

// RK4 returns one classical Runge–Kutta step of the time derivatives in flow,
// with the input held.
func RK4(flow *expr.Graph, dt float64) *expr.Graph {
	b := expr.NewBuilder(flow.Vars)
	x := b.Vars()
	k1 := b.Call(flow, x)
	k2 := b.Call(flow, advance(b, x, k1, dt/2))
	k3 := b.Call(flow, advance(b, x, k2, dt/2))
	k4 := b.Call(flow, advance(b, x, k3, dt))
	sum := make([]expr.Ref, len(k1))
	for i := range sum {
		sum[i] = b.Add(b.Add(k1[i], k4[i]), b.Mul(b.Const(2), b.Add(k2[i], k3[i])))
	}
	return b.Graph(advance(b, x, sum, dt/6)[:len(sum)]...)
}

// advance adds dt·rates to the states in x, and keeps the inputs after them.
func advance(b *expr.Builder, x, rates []expr.Ref, dt float64) []expr.Ref {
	moved := slices.Clone(x)
	for i, rate := range rates {
		moved[i] = b.Add(x[i], b.Mul(b.Const(dt), rate))
	}
	return moved
}

// Step returns f(x, u). Loops should keep a Next.Evaluator instead.
func (s *System) Step(x, u []float64) []float64 {
	next := make([]float64, len(s.States))
	s.Next.Evaluator().Eval(slices.Concat(x, u), next)
	return next
}

// Linearize returns the derivatives of f by the state and by the input.
func (s *System) Linearize(x, u []float64) (a, b *mat.Dense) {
	n, d := len(s.States), s.Next.Vars
	both := mat.NewDense(n, d, nil)
	s.Next.Jacobian().Evaluator().Eval(slices.Concat(x, u), both.RawMatrix().Data)
	return mat.DenseCopyOf(both.Slice(0, n, 0, n)), mat.DenseCopyOf(both.Slice(0, n, n, d))
}

// Period returns the period of state i, or 0 if it does not wrap.
func (s *System) Period(i int) float64 {
	if i >= len(s.Periods) {
		return 0
	}
	return s.Periods[i]
}

// Deviation writes x − ref to dst, the short way round in periodic states.
func (s *System) Deviation(dst, x, ref []float64) {
	for i := range dst {
		dst[i] = x[i] - ref[i]
	}
	for i, period := range s.Periods {
		if period > 0 && math.Abs(dst[i]) > period/2 {
			dst[i] = math.Remainder(dst[i], period)
		}
	}
}

// Validate checks that the parts of the system fit together.
func (s *System) Validate() error {
	if s == nil {
		return invalid("task", "give one", "there is no system")
	}
	n, m := len(s.States), len(s.Inputs)
	if n == 0 || m == 0 {
		return invalid("system", "name at least one of each", "there are %d states and %d inputs", n, m)
	}
	seen := map[string]bool{}
	for _, name := range slices.Concat(s.States, s.Inputs) {
		if name == "" || seen[name] {
			return invalid("system", "give every state and input a name of its own", "the name %q is empty or used twice", name)
		}
		seen[name] = true
	}
	if !(s.Dt > 0) || !finite(s.Dt) {
		return invalid("system", "give the time of one step, such as 0.05", "dt is %v", s.Dt)
	}
	if len(s.Periods) != 0 && len(s.Periods) != n {
		return invalid("system", "", "there are %d periods for %d states", len(s.Periods), n)
	}
	for i, period := range s.Periods {
		if period < 0 || !finite(period) {
			return invalid("system", "give a positive number", "the period of %s is %v", s.States[i], period)
		}
	}
	if err := s.Next.Validate(); err != nil {
		return invalid("system", "check the dynamics", "%v", err)
	}
	if s.Next.Vars != n+m || len(s.Next.Outputs) != n {
		return invalid("system", "", "the dynamics map %d numbers to %d, but %d states and %d inputs need %d to %d",
			s.Next.Vars, len(s.Next.Outputs), n, m, n+m, n)
	}
	return nil
}

func finite(xs ...float64) bool {
	for _, x := range xs {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}
