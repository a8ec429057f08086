package canvas

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
	"math/bits"
)

// raster accumulates the signed area that edges cut from each pixel; the sum
// along a row is then the pixel's coverage. A bit per pixel says where edges
// passed, so a long thin line costs its length and not its bounding box, which
// is what general rasterisers charge.
type raster struct {
	area          []float32
	crossed       []uint64
	stride, words int
	bounds        image.Rectangle // of the crossed pixels
}

var nowhere = image.Rectangle{image.Pt(math.MaxInt32, math.MaxInt32), image.Pt(-1, -1)}

func (r *raster) resize(width, height int) {
	r.words = (width + 2 + 63) / 64
	r.stride = width + 2
	r.area = make([]float32, r.stride*height)
	r.crossed = make([]uint64, r.words*height)
	r.bounds = nowhere
}

// far is beyond any screen, yet small enough for exact clipping.
const far = 1e12

func sane(p Point) bool { return math.Abs(p.X) < far && math.Abs(p.Y) < far }

// outline adds a closed outline. One with a point that is not finite is skipped.
func (c *Canvas) outline(points []Point) {
	for _, p := range points {
		if !sane(p) {
			return
		}
	}
	if len(points) < 3 || c.clip.Empty() {
		return
	}
	last := points[len(points)-1]
	for _, p := range points {
		c.edge(last, p)
		last = p
	}
}

// edge adds one edge. What lies beside the clip is pressed onto its side.
func (c *Canvas) edge(a, b Point) {
	sign := 1.0
	if a.Y > b.Y {
		a, b, sign = b, a, -1
	}
	top, bottom := greater(a.Y, float64(c.clip.Min.Y)), lesser(b.Y, float64(c.clip.Max.Y))
	if top >= bottom {
		return
	}
	r := &c.raster
	left, right := float64(c.clip.Min.X), float64(c.clip.Max.X)
	slope := (b.X - a.X) / (b.Y - a.Y)
	x := a.X + (top-a.Y)*slope
	first, y := int(top), int(top)
	least, most := right, left
	for ; top < bottom; y++ {
		next := lesser(float64(y+1), bottom)
		height := (next - top) * sign
		lo, hi := x, x+(next-top)*slope
		x, top = hi, next
		if lo > hi {
			lo, hi = hi, lo
		}
		if lo < left || hi > right {
			lo, hi, height = r.press(y, lo, hi, height, left, right)
		}
		r.cross(y, lo, hi, height)
		least, most = lesser(least, lo), greater(most, hi)
	}
	b0 := &r.bounds
	b0.Min.X, b0.Max.X = min(b0.Min.X, int(least)), max(b0.Max.X, int(most)+2)
	b0.Min.Y, b0.Max.Y = min(b0.Min.Y, first), max(b0.Max.Y, y)
}

// lesser and greater skip the care that min and max take of NaN.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// press adds the parts of a crossing that lie beside the clip, and returns the rest.
func (r *raster) press(y int, lo, hi, height, left, right float64) (float64, float64, float64) {
	if hi <= left {
		return left, left, height
	}
	if lo >= right {
		return right, right, height
	}
	per := height / (hi - lo)
	if lo < left {
		r.cross(y, left, left, per*(left-lo))
		lo = left
	}
	if hi > right {
		r.cross(y, right, right, per*(hi-right))
		hi = right
	}
	return lo, hi, per * (hi - lo)
}

// cross adds an edge that spans [lo, hi] and the given signed height in row y.
func (r *raster) cross(y int, lo, hi, height float64) {
	area, crossed := r.area[y*r.stride:][:r.stride], r.crossed[y*r.words:][:r.words]
	x := uint(int(lo))
	for {
		end, part := hi, height
		if wall := float64(int(x + 1)); hi > wall {
			end, part = wall, height*(wall-lo)/(hi-lo)
		}
		beyond := part * ((lo+end)/2 - float64(int(x)))
		area[x] += float32(part - beyond)
		area[x+1] += float32(beyond)
		crossed[x/64] |= 1 << (x % 64)
		x++
		crossed[x/64] |= 1 << (x % 64)
		if end == hi {
			return
		}
		lo, height = end, height-part
	}
}

// paint fills what has been outlined, and empties the raster.
func (c *Canvas) paint(col color.NRGBA) {
	r := &c.raster
	b := r.bounds
	if b.Empty() {
		return
	}
	r.bounds = nowhere
	c.Touch(b.Intersect(c.clip))
	src, opacity := pack(col), float32(col.A)*(256.0/255)
	for y := b.Min.Y; y < b.Max.Y; y++ {
		area, crossed := r.area[y*r.stride:][:r.stride], r.crossed[y*r.words:][:r.words]
		row := c.Image.Pix[y*c.Image.Stride:][:4*c.clip.Max.X]
		var sum float32
		var alpha uint32
		from := 0
		for w := b.Min.X / 64; w <= (b.Max.X-1)/64; w++ {
			for word := crossed[w]; word != 0; word &= word - 1 {
				x := w*64 + bits.TrailingZeros64(word)
				if to := min(4*x, len(row)); alpha > 0 && from < to {
					span(row[from:to], src, alpha)
				}
				sum += area[x]
				area[x] = 0
				cover := math.Float32frombits(math.Float32bits(sum) &^ (1 << 31))
				if cover > 1 {
					cover = 1
				}
				alpha, from = uint32(cover*opacity+0.5), 4*x+4
				if alpha > 0 && from <= len(row) {
					blend(row[from-4:from], src, alpha)
				}
			}
			crossed[w] = 0
		}
	}
}

// pack spreads a colour's channels 16 bits apart, to blend all in one product.
func pack(c color.NRGBA) uint64 {
	return spread(uint32(c.R) | uint32(c.G)<<8 | uint32(c.B)<<16)
}

const lanes, halves = 0x00ff00ff00ff00ff, 0x0080008000800080

func spread(p uint32) uint64 { return (uint64(p) | uint64(p)<<24) & lanes }

func gather(v uint64) uint32 { return uint32(v) | uint32(v>>24) | 0xff000000 }

// blend lays src over one pixel; alpha runs from 0 to 256.
func blend(pixel []byte, src uint64, alpha uint32) {
	v := spread(binary.LittleEndian.Uint32(pixel))*uint64(256-alpha) + src*uint64(alpha) + halves
	binary.LittleEndian.PutUint32(pixel, gather(v>>8&lanes))
}

// span lays src over a run of pixels.
func span(pixels []byte, src uint64, alpha uint32) {
	if alpha >= 256 && len(pixels) >= 64 {
		binary.LittleEndian.PutUint32(pixels, gather(src))
		for n := 4; n < len(pixels); n *= 2 {
			copy(pixels[n:], pixels[:n])
		}
		return
	}
	keep, add := uint64(256-alpha), src*uint64(alpha)+halves
	for ; len(pixels) >= 4; pixels = pixels[4:] {
		v := spread(binary.LittleEndian.Uint32(pixels))*keep + add
		binary.LittleEndian.PutUint32(pixels, gather(v>>8&lanes))
	}
}
