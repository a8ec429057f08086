package kernel

import "math"

// Matrix is a table of weights, row after row.
type Matrix[T float32 | float64] struct {
	Data       []T
	Rows, Cols int
}

// product is out = max(bias + w·in, floor), then zeroed where gate is not
// positive. Element (r, i) of w is w[r*rowStep+i*innerStep]. The bias and the
// gate may be nil.
type product[T float32 | float64] struct {
	out, w, bias, in, gate []T
	floor                  *T
	rows, inner, columns   int
	rowStep, innerStep     int
}

// A ReLU is a floor of zero, and no ReLU a floor of −∞.
var (
	floors32 = floors[float32]{float32(math.Inf(-1)), 0}
	floors64 = floors[float64]{math.Inf(-1), 0}
)

type floors[T any] struct{ linear, relu T }

func (f *floors[T]) pick(relu bool) *T {
	if relu {
		return &f.relu
	}
	return &f.linear
}

// Dense sets out = w·in + bias, followed by a ReLU if asked. The rows of w are
// padded; bias may be nil.
func Dense(out []float32, w Matrix[float32], bias, in []float32, columns int, relu bool) {
	run32(&product[float32]{out, w.Data, bias, in, nil, floors32.pick(relu), w.Rows, w.Cols, columns, w.Cols, 1})
}

// Back sets out = wᵀ·in, and zeroes it where gate, the output of the ReLU that
// is being crossed, is not positive. The columns of w are padded. The gate may
// be nil, or out itself.
func Back(out []float32, w Matrix[float32], in, gate []float32, columns int) {
	run32(&product[float32]{out, w.Data, nil, in, gate, &floors32.linear, w.Cols, w.Rows, columns, 1, w.Cols})
}

// Dense64 is [Dense] in float64. Each sum starts from the bias and takes its
// terms in order, with at most two roundings a term.
func Dense64(out []float64, w Matrix[float64], bias, in []float64, columns int, relu bool) {
	p := product[float64]{out, w.Data, bias, in, nil, floors64.pick(relu), w.Rows, w.Cols, columns, w.Cols, 1}
	if active == nil {
		p.portable()
		return
	}
	p.tiled(active.product64, 8)
}

func run32(p *product[float32]) {
	if active == nil {
		p.portable()
		return
	}
	p.tiled(active.product32, 4)
}

// tiled hands the columns to the assembly in tiles of nearly equal width: a
// narrow last tile would have too few sums in flight to hide their latency.
func (p *product[T]) tiled(routine func(out, w, bias, in, gate, floor *T, rows, inner, rowStep, innerStep, stride, vectors int), size int) {
	stride := p.columns * size
	if p.rows%4 != 0 || stride&(active.bytes-1) != 0 {
		panic("kernel: a product is not padded")
	}
	first(p.out, p.rows*p.columns)
	first(p.in, p.inner*p.columns)
	w := first(p.w, p.rows*p.inner)
	var bias, gate *T
	if p.bias != nil {
		bias = first(p.bias, p.rows)
	}
	lanes := active.bytes / size
	for at, left := 0, p.columns/lanes; left > 0; {
		width := min(left, active.tile)
		if left > active.tile && left < 2*active.tile {
			width = (left + 1) / 2
		}
		if p.gate != nil {
			gate = first(p.gate[at:], p.rows*p.columns-at)
		}
		routine(&p.out[at], w, bias, &p.in[at], gate, p.floor, p.rows, p.inner, p.rowStep*size, p.innerStep*size, stride, width)
		at, left = at+width*lanes, left-width
	}
}

func (p *product[T]) portable() {
	floor := *p.floor
	for r := 0; r < p.rows; r += 4 {
		var bias [4]T
		if p.bias != nil {
			bias = [4]T(p.bias[r:])
		}
		for c := 0; c < p.columns; c += 2 {
			a0, a1, a2, a3 := bias[0], bias[1], bias[2], bias[3]
			b0, b1, b2, b3 := a0, a1, a2, a3
			for i, at := 0, r*p.rowStep; i < p.inner; i, at = i+1, at+p.innerStep {
				x, y := p.in[i*p.columns+c], p.in[i*p.columns+c+1]
				w0, w1, w2, w3 := p.w[at], p.w[at+p.rowStep], p.w[at+2*p.rowStep], p.w[at+3*p.rowStep]
				a0, a1, a2, a3 = a0+w0*x, a1+w1*x, a2+w2*x, a3+w3*x
				b0, b1, b2, b3 = b0+w0*y, b1+w1*y, b2+w2*y, b3+w3*y
			}
			for i, sum := range [...]T{a0, b0, a1, b1, a2, b2, a3, b3} {
				at := (r+i/2)*p.columns + c + i%2
				if p.gate != nil && !(p.gate[at] > 0) {
					sum = 0
				}
				p.out[at] = max(sum, floor)
			}
		}
	}
}

// Dots sets out = a·bᵀ, the gradient of a layer's weights: element (i, j) is the
// dot product of row i of a with row j of b. The columns of out are padded.
func Dots(out Matrix[float32], a, b []float32, columns int) {
	if out.Cols%4 != 0 {
		panic("kernel: a product is not padded")
	}
	if active != nil {
		active.dots(first(out.Data, out.Rows*out.Cols), first(a, out.Rows*columns), first(b, out.Cols*columns),
			out.Rows, out.Cols, active.vectors(columns)*active.bytes)
		return
	}
	for i := range out.Rows {
		for j := 0; j < out.Cols; j += 4 {
			row := a[i*columns:][:columns]
			b0, b1 := b[j*columns:][:columns], b[(j+1)*columns:][:columns]
			b2, b3 := b[(j+2)*columns:][:columns], b[(j+3)*columns:][:columns]
			var s0, s1, s2, s3 float32
			for c, x := range row {
				s0, s1, s2, s3 = s0+x*b0[c], s1+x*b1[c], s2+x*b2[c], s3+x*b3[c]
			}
			*(*[4]float32)(out.Data[i*out.Cols+j:]) = [4]float32{s0, s1, s2, s3}
		}
	}
}
