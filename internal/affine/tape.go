package affine

import (
	"math"

	"github.com/backreach/backreach/reach/expr"
	"github.com/backreach/backreach/reach/interval"
)

// Ref names a node of a tape.
type Ref int32

type kind uint8

const (
	leaf kind = iota
	sum
	difference
	product
	square
	clip
	sine
	cosine
	tanh
	smooth // any other function of one operand
	angle
)

// node is one operation, and its enclosure on the current box. With t for a
// value less its centre, and ℓ for the linear part of t,
//
//	t = alpha·t(a) + beta·t(b) + kappa·ℓ(a)·ℓ(b) ± own
//	t = ℓ ± rest,   |ℓ| ≤ width
type node struct {
	kind                    kind
	varies                  bool // false for a constant, which is enclosed only once
	a, b                    Ref  // equal if there is one operand
	center, width, rest     float64
	alpha, beta, kappa, own float64
}

func (n *node) radius() float64 { return n.width + n.rest }

// detail holds what few nodes need, to keep the others small.
type detail struct {
	function expr.Node
	lo, hi   float64
}

// Tape is a calculation that is recorded once and then bounded on many boxes.
type Tape struct {
	p       int
	nodes   []node
	details []detail
	varying []Ref     // the nodes that are not constant
	broken  bool      // some constant is undefined
	linear  []float64 // p coefficients a node
	weights []float64 // of the last Backward
}

// NewTape starts a calculation on p symbols.
func NewTape(p int) *Tape { return &Tape{p: p} }

// Len returns the number of nodes.
func (t *Tape) Len() int { return len(t.nodes) }

func (t *Tape) record(k kind, a, b Ref, d detail) Ref {
	t.nodes = append(t.nodes, node{kind: k, a: a, b: b, varies: k != leaf && (t.nodes[a].varies || t.nodes[b].varies)})
	t.details = append(t.details, d)
	t.linear = append(t.linear, make([]float64, t.p)...)
	t.weights = append(t.weights, 0)
	i := Ref(len(t.nodes) - 1)
	if t.nodes[i].varies {
		t.varying = append(t.varying, i)
	} else if k != leaf && !t.enclose(i) {
		t.broken = true
	}
	return i
}

func (t *Tape) form(i Ref) []float64 { return t.linear[int(i)*t.p:][:t.p] }

// Leaf returns a value to be Set before each Forward.
func (t *Tape) Leaf() Ref {
	i := t.record(leaf, 0, 0, detail{})
	t.nodes[i].varies, t.varying = true, append(t.varying, i)
	return i
}

// Const returns a constant.
func (t *Tape) Const(value float64) Ref {
	i := t.record(leaf, 0, 0, detail{})
	t.nodes[i].center = value
	t.broken = t.broken || !t.enclose(i)
	return i
}

// Clip returns x limited to [lo, hi], which may be infinite.
func (t *Tape) Clip(x Ref, lo, hi float64) Ref { return t.record(clip, x, x, detail{lo: lo, hi: hi}) }

// Apply returns the operation of f on a, and on b if it takes two operands.
func (t *Tape) Apply(f expr.Node, a, b Ref) Ref {
	switch f.Op {
	case expr.Add:
		return t.record(sum, a, b, detail{})
	case expr.Sub:
		return t.record(difference, a, b, detail{})
	case expr.Neg:
		return t.record(difference, t.Const(0), a, detail{})
	case expr.Mul:
		return t.record(product, a, b, detail{})
	case expr.Div:
		return t.record(product, a, t.Apply(expr.Node{Op: expr.Pow, Value: -1}, b, b), detail{})
	case expr.Atan2:
		return t.record(angle, a, b, detail{})
	case expr.Sin:
		return t.record(sine, a, a, detail{})
	case expr.Cos:
		return t.record(cosine, a, a, detail{})
	case expr.Tanh:
		return t.record(tanh, a, a, detail{})
	case expr.Pow:
		if f.Value == 2 {
			return t.record(square, a, a, detail{})
		}
	}
	return t.record(smooth, a, a, detail{function: f})
}

// Call records a valid graph applied to args, and returns its outputs.
func (t *Tape) Call(g *expr.Graph, args []Ref) []Ref {
	refs := make([]Ref, len(g.Nodes))
	for i, f := range g.Nodes {
		switch f.Op {
		case expr.Const:
			refs[i] = t.Const(f.Value)
		case expr.Var:
			refs[i] = args[f.A]
		default:
			refs[i] = t.Apply(f, refs[f.A], refs[f.B])
		}
	}
	outputs := make([]Ref, len(g.Outputs))
	for i, output := range g.Outputs {
		outputs[i] = refs[output]
	}
	return outputs
}

// Set says that a leaf is within own + known of center + linear·ε. Backward
// accounts for own. The caller knows more about the part bounded by known, and
// adds it to the result, times the leaf's Weight.
func (t *Tape) Set(i Ref, center float64, linear []float64, own, known float64) {
	width := 0.0
	for l, form := 0, t.form(i); l < len(form); l++ {
		form[l] = linear[l]
		width += math.Abs(linear[l])
	}
	n := &t.nodes[i]
	n.center, n.width, n.own = center, width*(1+gamma(t.p)), own
	n.rest = (own + known) * (1 + gamma(0))
}

// Weight returns the factor with which the last Backward depends on a leaf.
func (t *Tape) Weight(i Ref) float64 { return t.weights[i] }

// Forward encloses every node. It returns false if some operation may be
// undefined or too large on the box; a smaller box may still succeed.
func (t *Tape) Forward() bool {
	for _, i := range t.varying {
		if !t.enclose(i) {
			return false
		}
	}
	return !t.broken
}

func (t *Tape) enclose(i Ref) bool {
	n := &t.nodes[i]
	if n.kind != leaf {
		a, b := &t.nodes[n.a], &t.nodes[n.b]
		n.relate(a, b, &t.details[i])

		width, form, formA, formB := 0.0, t.form(i), t.form(n.a), t.form(n.b)
		for l := range form {
			form[l] = n.alpha*formA[l] + n.beta*formB[l]
			width += math.Abs(form[l])
		}
		alpha, beta, round := math.Abs(n.alpha), math.Abs(n.beta), gamma(t.p)
		curve := math.Abs(n.kappa) * a.width * b.width
		moved := alpha*a.radius() + beta*b.radius() + curve + n.own
		// The rounding of the lines above, and of this operation when it is run.
		n.own += 2*ulp*math.Abs(n.center) + round*moved + tiny
		n.width = width * (1 + round)
		n.rest = alpha*a.rest + beta*b.rest + curve + n.own + round*moved
	}
	return math.Abs(n.center)+n.radius() < huge
}

// Range returns bounds on a node after a successful Forward.
func (t *Tape) Range(i Ref) interval.Interval { return t.nodes[i].span() }

// Backward sets q to Σ row[i]·(outputs[i] − origin[i]) after a successful
// Forward, leaving out the known parts of leaves.
func (t *Tape) Backward(outputs []Ref, row, origin []float64, q *Quadratic) {
	q.reset()
	clear(t.weights)
	for i, output := range outputs {
		n := &t.nodes[output]
		term := row[i] * (n.center - origin[i])
		t.weights[output] += row[i]
		q.Const += term
		q.size += math.Abs(term) + math.Abs(row[i])*n.radius()
	}
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n, weight := &t.nodes[i], t.weights[i]
		if weight == 0 {
			continue
		}
		mag := math.Abs(weight)
		q.Error += mag * n.own
		if n.kind == leaf {
			if n.width > 0 {
				for l, v := range t.form(Ref(i)) {
					q.Linear[l] += weight * v
				}
			}
			q.size += mag * n.radius()
			continue
		}
		a, b := &t.nodes[n.a], &t.nodes[n.b]
		t.weights[n.a] += weight * n.alpha
		t.weights[n.b] += weight * n.beta
		q.size += mag * (math.Abs(n.alpha)*a.radius() + math.Abs(n.beta)*b.radius())
		if n.kind <= difference || a.width == 0 || b.width == 0 {
			continue
		}
		formA, formB := t.form(n.a), t.form(n.b)
		q.blame(mag*n.own/2, formA, a.radius())
		q.blame(mag*n.own/2, formB, b.radius())
		if curve := weight * n.kappa; curve != 0 {
			q.size += math.Abs(curve) * a.width * b.width
			for l, v := range formA {
				v *= curve
				for m, cells := 0, q.Square[l*t.p:][:len(formB)]; m < len(cells); m++ {
					cells[m] += v * formB[m]
				}
			}
		}
	}
	q.settle(2*len(t.nodes) + len(outputs))
}
