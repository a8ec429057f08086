package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// using runs do with one instruction set; nil is plain Go.
func using(set *routines, do func()) {
	defer func(before *routines) { active = before }(active)
	active = set
	do()
}

func random[T float32 | float64](rng *rand.Rand, count int) []T {
	s := make([]T, count+1)[1:] // off the cache line: alignment must be a matter of speed only
	for i := range s {
		s[i] = T(rng.NormFloat64())
	}
	return s
}

// guard is the number of elements after a result that must stay as they were.
const guard = 32

// agree runs a kernel on the same random data with each instruction set and
// with plain Go, for many numbers of columns, and compares what it returns.
func agree[T float32 | float64](t *testing.T, tolerance float64, run func(rng *rand.Rand, columns int) []T) {
	if len(supported()) == 0 {
		t.Skip("this processor has no vector kernels to compare with the portable ones")
	}
	for _, set := range supported() {
		for _, count := range []int{1, 7, 13, 17, 24, 33, 47, 55, 70, 81, 97, 128, 171} {
			for trial := range uint64(8) {
				var columns int
				var got, want []T
				using(set, func() {
					columns = Columns(count)
					if _, double := any(got).([]float64); double {
						columns = Columns64(count)
					}
					got = run(rand.New(rand.NewPCG(trial, uint64(count))), columns)
				})
				using(nil, func() { want = run(rand.New(rand.NewPCG(trial, uint64(count))), columns) })
				for i := range want {
					if !(math.Abs(float64(got[i]-want[i])) <= tolerance*(1+math.Abs(float64(want[i])))) {
						t.Fatalf("%s, %d columns, trial %d: element %d is %v, want %v", set.name, columns, trial, i, got[i], want[i])
					}
				}
			}
		}
	}
}

func sometimes[T any](rng *rand.Rand, s []T) []T {
	if rng.IntN(3) == 0 {
		return nil
	}
	return s
}

func dense[T float32 | float64](layer func([]T, Matrix[T], []T, []T, int, bool)) func(*rand.Rand, int) []T {
	return func(rng *rand.Rand, columns int) []T {
		rows, inner := Rows(1+rng.IntN(36)), 1+rng.IntN(35)
		out := random[T](rng, rows*columns+guard)
		w := Matrix[T]{random[T](rng, rows*inner), rows, inner}
		layer(out, w, sometimes(rng, random[T](rng, rows)), random[T](rng, inner*columns), columns, rng.IntN(2) == 0)
		return out
	}
}

func TestDense(t *testing.T)   { agree(t, 1e-5, dense(Dense)) }
func TestDense64(t *testing.T) { agree(t, 1e-13, dense(Dense64)) }

func TestBack(t *testing.T) {
	agree(t, 1e-5, func(rng *rand.Rand, columns int) []float32 {
		rows, inner := Rows(1+rng.IntN(36)), 1+rng.IntN(35)
		out, gate := random[float32](rng, rows*columns+guard), random[float32](rng, rows*columns)
		for i := range gate {
			gate[i] = max(gate[i], 0)
		}
		if rng.IntN(2) == 0 {
			gate = out[:copy(out, gate)]
		}
		Back(out, Matrix[float32]{random[float32](rng, rows*inner), inner, rows}, random[float32](rng, inner*columns), sometimes(rng, gate), columns)
		return out
	})
}

func TestDots(t *testing.T) {
	agree(t, 5e-5, func(rng *rand.Rand, columns int) []float32 {
		rows, cols := 1+rng.IntN(35), Rows(1+rng.IntN(36))
		out := random[float32](rng, rows*cols+guard)
		Dots(Matrix[float32]{out, rows, cols}, random[float32](rng, rows*columns), random[float32](rng, cols*columns), columns)
		return out
	})
}

func TestCombine(t *testing.T) {
	agree(t, 1e-5, func(rng *rand.Rand, columns int) []float32 {
		terms, aStep, bStep := 1+rng.IntN(7), rng.IntN(3)*columns, columns
		out := random[float32](rng, columns+guard)
		a, b := random[float32](rng, terms*aStep+columns), random[float32](rng, terms*bStep)
		Combine(out[:columns], sometimes(rng, random[float32](rng, columns)), a, b, terms, aStep, bStep)
		return out
	})
}

func TestSquash(t *testing.T) {
	agree(t, 3e-6, func(rng *rand.Rand, columns int) []float32 {
		out, sum := random[float32](rng, 3*columns+guard), random[float32](rng, columns)
		for i := range sum {
			sum[i] *= []float32{0, 1e-6, 1, 4, 1e30}[rng.IntN(5)]
		}
		Squash(out[:columns], out[columns:], out[2*columns:], sum, &Output{float32(rng.NormFloat64()), -0.7, 1.1})
		return out
	})
}

func TestPeakAndBlame(t *testing.T) {
	agree(t, 0, func(rng *rand.Rand, columns int) []float32 {
		rows := 1 + rng.IntN(90)
		out, in := random[float32](rng, (1+rows)*columns+guard), random[float32](rng, rows*columns)
		for i := range in {
			in[i] = float32(math.Round(float64(in[i]))) // so that many peaks are ties
		}
		Peak(out[:columns], in, rows)
		Blame(out[columns:], in, out[:columns], random[float32](rng, columns), rows)
		return out
	})
}

func TestAdam(t *testing.T) {
	agree(t, 1e-5, func(rng *rand.Rand, count int) []float32 {
		weights, adam := random[float32](rng, count+guard), NewAdam(count)
		for range 20 {
			adam.Step(weights, random[float32](rng, count), 0.01, 0.1)
		}
		return weights
	})
}

func everySet() []*routines { return append(supported(), nil) }

func TestAdamFollowsTheTextbook(t *testing.T) {
	const count, rate, decay = 16, 0.01, 0.1
	rng := rand.New(rand.NewPCG(1, 1))
	weights, adam := random[float32](rng, count), NewAdam(count)
	want, mean, square := float64(weights[0]), 0.0, 0.0
	for step := 1.0; step <= 50; step++ {
		gradient := random[float32](rng, count)
		adam.Step(weights, gradient, rate, decay)
		g := float64(gradient[0]) + decay*want
		mean, square = 0.9*mean+0.1*g, 0.999*square+0.001*g*g
		want -= rate * mean / (1 - math.Pow(0.9, step)) / (math.Sqrt(square/(1-math.Pow(0.999, step))) + 1e-8)
	}
	if math.Abs(float64(weights[0])-want) > 1e-5 {
		t.Errorf("the weight is %v, want %v", weights[0], want)
	}
}

func TestIdleWeightsNeverBecomeDenormal(t *testing.T) {
	for _, set := range everySet() {
		using(set, func() {
			weights, adam := random[float32](rand.New(rand.NewPCG(1, 2)), 16), NewAdam(16)
			idle := make([]float32, 16)
			for step := range 100_000 {
				adam.Step(weights, idle, 3e-4, 1e-4)
				for _, s := range [][]float32{weights, adam.mean, adam.square} {
					if slices.ContainsFunc(s, func(v float32) bool { return v != 0 && abs(v) < 0x1p-126 }) {
						t.Fatalf("%s: a denormal after %d steps: %v", Name(), step, s)
					}
				}
			}
		})
	}
}

func TestDense64HandsOnNaN(t *testing.T) {
	for _, set := range everySet() {
		using(set, func() {
			in, out := make([]float64, 8), make([]float64, 32)
			in[1] = math.NaN()
			Dense64(out, Matrix[float64]{[]float64{1, 1, 1, 1}, 4, 1}, nil, in, 8, true)
			if out[0] != 0 || !math.IsNaN(out[1]) {
				t.Errorf("%s: got %v, want 0 and NaN", Name(), out[:2])
			}
		})
	}
}

func TestShortSlicesNeverReachTheAssembly(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a short output was accepted")
		}
	}()
	Dense(make([]float32, 63), Matrix[float32]{make([]float32, 4), 4, 1}, nil, make([]float32, 16), 16, false)
}

// BenchmarkLayer runs a hidden layer of the paper's network on its 70 samples,
// forward and backward, with each instruction set.
func BenchmarkLayer(b *testing.B) {
	for _, set := range everySet() {
		using(set, func() {
			columns := Columns(70)
			w, gradient := Matrix[float32]{Make[float32](1024), 32, 32}, Matrix[float32]{Make[float32](1024), 32, 32}
			in, out, back := Make[float32](32*columns), Make[float32](32*columns), Make[float32](32*columns)
			adam := NewAdam(1024)
			for _, part := range []struct {
				name string
				run  func()
			}{
				{"forward", func() { Dense(out, w, w.Data, in, columns, true) }},
				{"back", func() { Back(back, w, out, in, columns) }},
				{"dots", func() { Dots(gradient, out, in, columns) }},
				{"adam", func() { adam.Step(w.Data, gradient.Data, 3e-4, 1e-4) }},
			} {
				b.Run(fmt.Sprint(Name(), "/", part.name), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						part.run()
					}
				})
			}
		})
	}
}
