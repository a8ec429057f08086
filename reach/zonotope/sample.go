package zonotope

import (
	"math"
	"math/rand/v2"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// Sampler draws points uniformly over a set's volume, or over the length or area of a flat one.
// It is safe for concurrent use and allocates nothing per draw.
//
// Uniform coefficients would crowd the centre once there are more generators than dimensions.
// Instead the set is tiled with parallelotopes, one for each independent choice of generators
// (Shephard, 1974), and a tile is drawn in proportion to its volume. That is exact. Where the tiles
// are too many to list, a random walk over them draws one, with a bias below one part in a million.
type Sampler struct {
	set   *Zonotope
	frame *frame
	// heights lift the generators by a dimension. The underside of that zonotope is the tiling.
	heights []float64
	tiles   []int32   // rank generators for each tile
	running []float64 // the tiles' volumes, summed up
	first   []int     // the tile at which the walk starts
	table   []float64 // the generators in that tile's coordinates, a row for each
	scratch sync.Pool
}

type samplerScratch struct {
	tile                   []int
	system, table, weights []float64
}

// Sampler prepares the set for drawing points.
func (z *Zonotope) Sampler() *Sampler {
	const mostEntries = 4e5
	s := &Sampler{set: z.Scale(1), frame: newFrame(z)}
	rank, p := s.frame.rank, len(z.Generators)
	if rank == p || rank == 0 {
		return s
	}
	rng := rand.New(rand.NewPCG(2, 2))
	for range p {
		s.heights = append(s.heights, rng.NormFloat64())
	}
	s.scratch.New = func() any {
		return &samplerScratch{make([]int, rank), make([]float64, rank*(rank+1)), make([]float64, rank*p), make([]float64, p)}
	}
	if choices(p, rank)*float64(rank) <= mostEntries {
		s.listTiles()
	} else {
		s.startWalk()
	}
	return s
}

// Draw writes a random point of the set to dst.
func (s *Sampler) Draw(rng *rand.Rand, dst []float64) {
	copy(dst, s.set.Center)
	if s.heights == nil {
		for _, g := range s.set.Generators {
			c := 2*rng.Float64() - 1
			for i, v := range g {
				dst[i] += c * v
			}
		}
		return
	}
	w := s.scratch.Get().(*samplerScratch)
	defer s.scratch.Put(w)
	for placed := false; !placed; placed = s.place(w) {
		if s.tiles == nil {
			s.walk(rng, w)
			continue
		}
		at := sort.SearchFloat64s(s.running, rng.Float64()*s.running[len(s.running)-1])
		for i := range w.tile {
			w.tile[i] = int(s.tiles[at*len(w.tile)+i])
		}
	}
	for _, j := range w.tile {
		w.weights[j] = 2*rng.Float64() - 1
	}
	for j, g := range s.set.Generators {
		for i, v := range g {
			dst[i] += w.weights[j] * v
		}
	}
}

// place finds where a tile lies: each other generator gets the weight ±1, by its side of the plane
// through the tile's lifted generators. It reports false for a tile with no volume to speak of.
func (s *Sampler) place(w *samplerScratch) bool {
	rank := s.frame.rank
	for i, j := range w.tile {
		row := w.system[i*(rank+1) : (i+1)*(rank+1)]
		copy(row, s.frame.generators[j])
		row[rank] = s.heights[j]
	}
	if !eliminate(w.system, rank) {
		return false
	}
	for j, g := range s.frame.generators {
		above := s.heights[j]
		for i, v := range g {
			above -= v * w.system[i*(rank+1)+rank]
		}
		w.weights[j] = math.Copysign(1, above)
	}
	return true
}

func (s *Sampler) listTiles() {
	rank := s.frame.rank
	count := combin.Binomial(len(s.heights), rank)
	s.running, s.tiles = make([]float64, 0, count), make([]int32, 0, count*rank)
	tile, square, total := make([]int, rank), mat.NewDense(rank, rank, nil), 0.0
	for all := combin.NewCombinationGenerator(len(s.heights), rank); all.Next(); {
		for i, j := range all.Combination(tile) {
			square.SetRow(i, s.frame.generators[j])
		}
		if volume := math.Abs(determinant(square)); volume > 0 {
			total += volume
			s.running = append(s.running, total)
			for _, j := range tile {
				s.tiles = append(s.tiles, int32(j))
			}
		}
	}
}

// determinant spares the common small sizes a factorisation, which costs a hundred times more.
func determinant(m *mat.Dense) float64 {
	switch a := m.RawMatrix().Data; len(a) {
	case 4:
		return a[0]*a[3] - a[1]*a[2]
	case 9:
		return a[0]*(a[4]*a[8]-a[5]*a[7]) - a[1]*(a[3]*a[8]-a[5]*a[6]) + a[2]*(a[3]*a[7]-a[4]*a[6])
	}
	return mat.Det(m)
}

// startWalk picks a large tile, by pivoting on the largest entry of each row in turn.
func (s *Sampler) startWalk() {
	rank, p := s.frame.rank, len(s.heights)
	s.table = make([]float64, rank*p)
	for j, g := range s.frame.generators {
		for i, v := range g {
			s.table[i*p+j] = v
		}
	}
	for i := range rank {
		row, best := s.table[i*p:(i+1)*p], 0
		for j, v := range row {
			if math.Abs(v) > math.Abs(row[best]) {
				best = j
			}
		}
		exchange(s.table, p, i, best)
		s.first = append(s.first, best)
	}
}

// walk draws a tile by dropping one of its generators and adding one in proportion to the volume
// that results, over and over. On r generators this walk forgets its start to within ε after about
// r·log(1/ε²) steps (Cryan, Guo and Mousa, 2019).
func (s *Sampler) walk(rng *rand.Rand, w *samplerScratch) {
	const rounds = 34
	rank, p := s.frame.rank, len(s.heights)
	copy(w.tile, s.first)
	copy(w.table, s.table)
	for range rounds * rank {
		i, total := rng.IntN(rank), 0.0
		for j, v := range w.table[i*p : (i+1)*p] {
			w.weights[j] = math.Abs(v)
			total += math.Abs(v)
		}
		w.tile[i] = pick(rng, w.weights, total)
		exchange(w.table, p, i, w.tile[i])
	}
}

// exchange makes column j of a table the i-th unit vector, by row operations.
func exchange(table []float64, width, i, j int) {
	row := table[i*width : (i+1)*width]
	floats.Scale(1/row[j], row)
	for k := 0; k < len(table); k += width {
		if other := table[k : k+width]; k != i*width {
			floats.AddScaled(other, -other[j], row)
		}
	}
}
