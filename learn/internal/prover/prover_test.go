package prover

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/backreach/backreach/internal/affine"
	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/zonotope"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

func matrix(random *rand.Rand, rows, columns int, size float64) (m [][]float64) {
	for range rows {
		row := make([]float64, columns)
		for j := range row {
			row[j] = size * random.NormFloat64()
		}
		m = append(m, row)
	}
	return m
}

// randomStep has n states, sets of p generators, nonlinear dynamics and a wild network.
func randomStep(random *rand.Rand, n, p int) *Step {
	m := 1 + random.IntN(2)
	b, next := expr.NewBuilder(n+m), make([]expr.Ref, n)
	pick := func() expr.Ref { return b.Var(random.IntN(n + m)) }
	for i := range next {
		bent := b.Apply([]expr.Op{expr.Sin, expr.Cos, expr.Atan, expr.Exp, expr.Tanh}[random.IntN(5)], pick())
		next[i] = b.Add(b.Add(b.Var(i), b.Var(n+i%m)), b.Mul(b.Const(0.5), b.Mul(pick(), bent)))
	}
	s := &Step{
		From: Set{matrix(random, 1, n, 0.5)[0], matrix(random, p, n, 0.6/float64(p))}, Dynamics: b.Graph(next...),
		Disturbance: slices.Repeat([]float64{0.01 * float64(random.IntN(2))}, n),
		Mix:         matrix(random, m, n, 1), Input: matrix(random, 1, m, 0.2)[0], Scale: matrix(random, 1, m, 1)[0],
		Lo: slices.Repeat([]float64{-0.5}, m), Hi: slices.Repeat([]float64{0.4}, m),
	}
	for _, shape := range [][2]int{{12, n}, {12, 12}, {n, 12}} {
		s.Layers = append(s.Layers, affine.Layer{Weights: matrix(random, shape[0], shape[1], 1.5/math.Sqrt(float64(shape[1]))), Biases: matrix(random, 1, shape[0], 0.2)[0]})
	}
	s.To = Set{successor(s, s.From.Center), matrix(random, p, n, 0.3)}
	for i := range n {
		s.To.Generators[i][i] += 1.5
	}
	return s
}

// successor is the plain float64 meaning of a step, without disturbance.
func successor(s *Step, x []float64) []float64 {
	d := slices.Clone(x)
	for i, center := range s.From.Center {
		d[i] -= center
	}
	h := d
	for l, layer := range s.Layers {
		out := slices.Clone(layer.Biases)
		for i, row := range layer.Weights {
			sum, _ := dot(row, h)
			if out[i] += sum; l < len(s.Layers)-1 {
				out[i] = max(out[i], 0)
			} else {
				out[i] *= d[i]
			}
		}
		h = out
	}
	in := slices.Clone(x)
	for i, row := range s.Mix {
		sum, _ := dot(row, h)
		in = append(in, min(max(s.Input[i]+s.Scale[i]*math.Tanh(sum), s.Lo[i]), s.Hi[i]))
	}
	next := make([]float64, len(x))
	s.Dynamics.Evaluator().Eval(in, next)
	return next
}

func gauge(z Set, x []float64) float64 {
	return (&zonotope.Zonotope{Center: z.Center, Generators: z.Generators}).Gauge(x)
}

// worstGauge climbs to a high gauge of the successor, over states and disturbances.
func worstGauge(random *rand.Rand, s *Step) (worst float64) {
	p, to := len(s.From.Generators), (&zonotope.Zonotope{Center: s.To.Center, Generators: s.To.Generators}).Locator()
	best := make([]float64, p+len(s.Disturbance))
	for try := range 500 {
		c, x := slices.Clone(best), slices.Clone(s.From.Center)
		for j := range c {
			c[j] = max(-1, min(1, c[j]+random.NormFloat64()*[]float64{3, 3, 0.3, 0.03}[try%4]))
		}
		for j, g := range s.From.Generators {
			for i := range x {
				x[i] += c[j] * g[i]
			}
		}
		next := successor(s, x)
		for i, w := range s.Disturbance {
			next[i] += w * c[p+i]
		}
		if g := to.Gauge(next); g > worst {
			worst, best = g, c
		}
	}
	return worst
}

func scaled(s *Step, by float64) *Step {
	t := *s
	t.To.Generators = nil
	for _, g := range s.To.Generators {
		g = slices.Clone(g)
		for i := range g {
			g[i] *= by
		}
		t.To.Generators = append(t.To.Generators, g)
	}
	return &t
}

// The next set is fitted to the worst point that sampling finds. A hair smaller,
// it must never be proved; a little larger, it should be.
func TestNoSampledPointExceedsAProvedBound(t *testing.T) {
	var outcomes [2][2][TooLarge + 1]int // by spare generators, then too small or large enough
	rapid.Check(t, func(rt *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		n, spare := 1+random.IntN(3), random.IntN(2)
		s := randomStep(random, n, n+spare*(1+random.IntN(3)))
		worst := worstGauge(random, s)
		for i, factor := range []float64{1 - 1e-5, 1.05} {
			s := scaled(s, worst*factor)
			result := Prove(t.Context(), s, 20_000)
			if outcomes[spare][i][result.Outcome]++; i == 0 && result.Outcome == Proved {
				rt.Fatalf("proved in %d cells, but a sample lands outside", result.Cells)
			}
			for _, c := range result.Counterexamples {
				next := successor(s, c.State)
				for i, w := range c.Disturbance {
					next[i] += w
				}
				if from, to := gauge(s.From, c.State), gauge(s.To, next); !(from <= 1 && to > 1 && to >= c.Gauge-1e-9) {
					rt.Fatalf("the counterexample %+v goes from gauge %v to %v", c, from, to)
				}
			}
		}
	})
	t.Log(outcomes)
	for spare, counts := range outcomes {
		total := 0
		for _, count := range counts[0] {
			total += count
		}
		if counts[0][Refuted] < total*8/10 || counts[1][Proved] < total*8/10 {
			t.Errorf("spare generators %d: of %d steps, %d were refuted when too small and %d proved when large enough", spare, total, counts[0][Refuted], counts[1][Proved])
		}
	}
}

// line is x⁺ = f(x) on center ± 1, with an input that does nothing.
func line(center float64, f func(b *expr.Builder, x expr.Ref) expr.Ref, to, radius float64) *Step {
	b, one := expr.NewBuilder(2), [][]float64{{1}}
	return &Step{From: Set{[]float64{center}, one}, To: Set{[]float64{to}, [][]float64{{radius}}}, Dynamics: b.Graph(f(b, b.Var(0))),
		Disturbance: []float64{0}, Layers: []affine.Layer{{Weights: one, Biases: one[0]}}, Mix: one,
		Input: one[0], Scale: one[0], Lo: []float64{0}, Hi: []float64{2}}
}

func TestEdgeCases(t *testing.T) {
	same := func(_ *expr.Builder, x expr.Ref) expr.Ref { return x }
	periodic := func(s *Step, period float64) *Step {
		s.Periods = []float64{period}
		return s
	}
	spike := func(b *expr.Builder, x expr.Ref) expr.Ref { // of height 2 and width 1e-6
		off := b.Mul(b.Const(1e6), b.Sub(x, b.Const(0.3217)))
		return b.Div(b.Const(2), b.Add(b.Const(1), b.Mul(off, off)))
	}
	absorbed := func(b *expr.Builder, x expr.Ref) expr.Ref { // 0.6x if exact, but ±1 at times when run
		return b.Sub(b.Add(b.Mul(x, b.Const(0.6)), b.Const(0x1.8p52)), b.Const(0x1.8p52))
	}
	for _, c := range []struct {
		name string
		step *Step
		want []Outcome
	}{
		{"a hair of room", line(0, same, 0, 1+1e-10), []Outcome{Proved}},
		{"no room", line(0, same, 0, 1), []Outcome{Touching}},
		{"a hair too little", line(0, same, 0, 1-1e-12), []Outcome{Touching}},
		{"far from the origin", line(1e9, same, 1e9, 1.001), []Outcome{Proved}},
		{"a spike that sampling would miss", line(0, spike, 0, 1.9), []Outcome{Refuted}},
		{"a spike that fits", line(0, spike, 0, 2.1), []Outcome{Proved}},
		{"true only in exact arithmetic", line(0, absorbed, 0, 0.7), []Outcome{Touching, Spent}},
		{"a pole", line(0.3, func(b *expr.Builder, x expr.Ref) expr.Ref { return b.Apply(expr.Tanh, b.Div(b.Const(1), x)) }, 0, 2), []Outcome{Unbounded}},
		{"a negative root", line(0.5, func(b *expr.Builder, x expr.Ref) expr.Ref { return b.Apply(expr.Sqrt, x) }, 0, 9), []Outcome{Unbounded}},
		{"a root that only looks negative", line(0, func(b *expr.Builder, x expr.Ref) expr.Ref {
			return b.Apply(expr.Sqrt, b.Add(b.Const(0.01), b.Mul(x, x)))
		}, 0, 1.1), []Outcome{Proved}},
		{"within half a period", periodic(line(0, same, 0, 1.1), 2.3), []Outcome{Proved}},
		{"beyond half a period", periodic(line(0, same, 0, 1.1), 2.1), []Outcome{Wraps}},
		{"a whole period off is not outside", periodic(line(0, same, 7, 1.1), 7), []Outcome{Touching, Spent}},
		{"half a period off", periodic(line(0, same, 3.5, 1.1), 7), []Outcome{Refuted}},
		{"a NaN set", line(0, same, 0, math.NaN()), []Outcome{Flat}},
		{"an infinite set", line(0, same, 0, math.Inf(1)), []Outcome{Flat}},
		{"a NaN centre", line(0, same, math.NaN(), 2), []Outcome{Flat}},
	} {
		if got := Prove(t.Context(), c.step, 10_000); !slices.Contains(c.want, got.Outcome) {
			t.Errorf("%s: outcome %d after %d cells, want one of %v", c.name, got.Outcome, got.Cells, c.want)
		}
	}
}

func TestFacesAgreeWithTheGauge(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := 1 + random.IntN(5)
		z := Set{make([]float64, n), matrix(random, n+[]int{0, 1, 4, 30}[random.IntN(4)], n, 1)}
		if random.IntN(2) == 0 { // zero, equal and nearly parallel generators
			tilted := slices.Clone(z.Generators[0])
			tilted[0] = math.Nextafter(tilted[0], 9)
			z.Generators = append(z.Generators, make([]float64, n), z.Generators[0], tilted)
		}
		complete, sides := choose(len(z.Generators), n-1) <= maxFaces, faces(z)
		for _, y := range matrix(random, 10, n, 1) {
			least, most := 0.0, 0.0
			for _, f := range sides {
				along, _ := dot(f.normal, y)
				least, most = max(least, math.Abs(along)/f.outer), max(most, math.Abs(along)/f.inner)
			}
			if g := gauge(z, y); least > g*(1+1e-7) || most < g*(1-1e-7) || complete && most > least*(1+1e-7) {
				t.Fatalf("%d faces put the gauge %v between %v and %v", len(sides), g, least, most)
			}
		}
	})
}

// Every number that can be reached from a Step must count, also in fields added later.
func TestFingerprintCoversEveryNumber(t *testing.T) {
	s := randomStep(rand.New(rand.NewPCG(1, 1)), 2, 3)
	s.Periods = []float64{0, 7}
	original, count := s.Fingerprint(), 0
	var visit func(v reflect.Value, name string)
	visit = func(v reflect.Value, name string) {
		if !v.CanInterface() {
			return
		}
		switch v.Kind() {
		case reflect.Pointer:
			visit(v.Elem(), name)
		case reflect.Struct:
			for i := range v.NumField() {
				visit(v.Field(i), name+"."+v.Type().Field(i).Name)
			}
		case reflect.Slice:
			for i := range v.Len() {
				visit(v.Index(i), name)
			}
		case reflect.String: // where a node stands in the script
		default:
			old := reflect.ValueOf(v.Interface())
			switch {
			case v.CanFloat():
				v.SetFloat(math.Nextafter(v.Float(), 99))
			case v.CanInt():
				v.SetInt(v.Int() + 1)
			default:
				v.SetUint(v.Uint() + 1)
			}
			if count++; s.Fingerprint() == original {
				t.Errorf("%s does not count", name)
			}
			v.Set(old)
		}
	}
	visit(reflect.ValueOf(s), "Step")
	if count < 250 || s.Fingerprint() != original {
		t.Errorf("changed %d numbers and did not get back to the original", count)
	}
}

func TestCellsAllocateNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	s := randomStep(random, 3, 3)
	search := newSearch(t.Context(), scaled(s, 1.05*worstGauge(random, s)), math.MaxInt)
	root, parts := search.queue.pop(), 0
	allocations := testing.AllocsPerRun(20, func() {
		search.visit(root)
		for parts = 0; search.queue.Len() > 0; parts++ {
			search.pool.put(search.queue.pop())
		}
	})
	if allocations > 0 || parts == 0 {
		t.Errorf("%v allocations for a cell that leaves %d parts", allocations, parts)
	}
}

// At the centre y⁴ has no slope that would point to y, while x always has some error.
func TestTheAxisOfAFlatErrorIsHalved(t *testing.T) {
	b := expr.NewBuilder(3)
	square := b.Mul(b.Var(1), b.Var(1))
	box := Set{[]float64{0, 0}, [][]float64{{1, 0}, {0, 1}}}
	s := &Step{From: box, To: Set{[]float64{0.5, 0}, [][]float64{{0.6, 0}, {0, 2}}}, Disturbance: box.Center,
		Dynamics: b.Graph(b.Add(b.Mul(square, square), b.Mul(b.Const(0.01), b.Apply(expr.Exp, b.Var(0)))), b.Var(1)),
		Layers:   []affine.Layer{{Weights: box.Generators, Biases: box.Center}}, Mix: [][]float64{{0, 0}},
		Input: []float64{0}, Scale: []float64{0}, Lo: []float64{-1}, Hi: []float64{1}}
	if got := Prove(t.Context(), s, 100); got.Outcome != Proved {
		t.Errorf("outcome %d after %d cells", got.Outcome, got.Cells)
	}
}
