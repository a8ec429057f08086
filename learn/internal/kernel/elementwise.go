package kernel

import "math"

// Combine sets out = base + Σ aₜ⊙bₜ over the given number of terms, where aₜ
// starts at a[t*aStep] and bₜ at b[t*bStep]. The base may be nil.
func Combine(out, base, a, b []float32, terms, aStep, bStep int) {
	count := len(out)
	if active != nil {
		var start *float32
		if base != nil {
			start = first(base, count)
		}
		active.combine(&out[0], start, first(a, (terms-1)*aStep+count), first(b, (terms-1)*bStep+count),
			terms, 4*aStep, 4*bStep, active.vectors(count))
		return
	}
	for c := range out {
		var sum float32
		if base != nil {
			sum = base[c]
		}
		for t := range terms {
			sum += a[t*aStep+c] * b[t*bStep+c]
		}
		out[c] = sum
	}
}

// Multiply sets out = a⊙b.
func Multiply(out, a, b []float32) { Combine(out, nil, a, b, 1, 0, 0) }

// Output describes one output of a network: Scale·tanh, clipped to [Lo, Hi].
// The assembly reads the fields in this order.
type Output struct{ Scale, Lo, Hi float32 }

// Squash sets out to the output for sum, and bySum and byScale to its
// derivatives, which are zero where it is clipped.
func Squash(out, bySum, byScale, sum []float32, o *Output) {
	count := len(out)
	if active != nil {
		active.squash(&out[0], first(bySum, count), first(byScale, count), first(sum, count),
			&o.Scale, &tanhSeries[0], active.vectors(count))
		return
	}
	for c := range out {
		t := float32(math.Tanh(float64(sum[c])))
		v := o.Scale * t
		out[c], bySum[c], byScale[c] = min(max(v, o.Lo), o.Hi), 0, 0
		if o.Lo < v && v < o.Hi {
			bySum[c], byScale[c] = o.Scale*(1-t*t), t
		}
	}
}

// tanhSeries holds the range of the approximation tanh x ≈ x·P(x²)/Q(x²), then
// the seven coefficients of P and of Q, lowest first. It is Lambert's continued
// fraction x/(1 + x²/(3 + x²/(5 + …))) cut after 13 terms, which is good to
// float32 up to where tanh is 1.
var tanhSeries = func() (series [15]float32) {
	type polynomial [7]float64
	next := func(odd float64, last, before polynomial) (p polynomial) {
		for i := range p {
			p[i] = odd * last[i]
			if i > 0 {
				p[i] += before[i-1]
			}
		}
		return p
	}
	p, pBefore, q, qBefore := polynomial{1}, polynomial{}, polynomial{1}, polynomial{1}
	for odd := 3.0; odd <= 25; odd += 2 {
		p, pBefore = next(odd, p, pBefore), p
		q, qBefore = next(odd, q, qBefore), q
	}
	series[0] = 8
	for i := range p {
		series[1+i], series[8+i] = float32(p[i]/q[0]), float32(q[i]/q[0])
	}
	return series
}()

// Peak sets out to the largest magnitude in each column of in.
func Peak(out, in []float32, rows int) {
	count := len(out)
	if active != nil {
		active.peak(&out[0], first(in, rows*count), rows, 4*count, active.vectors(count))
		return
	}
	clear(out)
	for r := range rows {
		for c, v := range in[r*count:][:count] {
			out[c] = max(out[c], abs(v))
		}
	}
}

// Blame is the gradient of Σ weight⊙peak with respect to in. In each column the
// first element that reaches the peak gets the weight, signed like itself, and
// the others get zero.
func Blame(out, in, peak, weight []float32, rows int) {
	count := len(peak)
	if active != nil {
		active.blame(first(out, rows*count), first(in, rows*count), &peak[0], first(weight, count),
			rows, 4*count, active.vectors(count))
		return
	}
	clear(out[:rows*count])
	for c, top := range peak {
		for at := c; at < rows*count; at += count {
			if !(top > abs(in[at])) {
				out[at] = weight[c] * float32(math.Copysign(1, float64(in[at])))
				break
			}
		}
	}
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
