package figure

import (
	"image"
	"image/color"
	"maps"
	"math"
	"slices"
	"sync/atomic"
)

// rgb is a colour as 0xrrggbb.
type rgb uint32

func rgbAt(pixels []uint8, i int) rgb {
	return rgb(pixels[i])<<16 | rgb(pixels[i+1])<<8 | rgb(pixels[i+2])
}

// distance is the squared difference of two colours, weighted roughly as the eye does.
func (c rgb) distance(other rgb) int {
	r, g, b := int(c>>16)-int(other>>16), int(uint8(c>>8))-int(uint8(other>>8)), int(uint8(c))-int(uint8(other))
	return 3*r*r + 4*g*g + 2*b*b
}

// histogram counts pixels by colour.
type histogram map[rgb]int

// add counts the pixels of an image, except those that it shares with background.
func (h histogram) add(img, background *image.RGBA) {
	for i := 0; i < len(img.Pix); i += 4 {
		if c := rgbAt(img.Pix, i); background == nil || c != rgbAt(background.Pix, i) {
			h[c]++
		}
	}
}

// palette is the colours of an animation. Index 0 is transparent. It is safe for concurrent use.
type palette struct {
	colors color.Palette
	chosen []rgb
	// cache remembers colours' indices: each slot holds a colour in its upper bytes and the index in its lowest.
	cache [1 << 16]atomic.Uint32
}

// palette picks colours one at a time, always the one that is served worst so far for how often it
// occurs. They are colours of the picture rather than averages, so flat areas come out exact.
func (h histogram) palette() *palette {
	const size = 127 // with the transparent one, seven bits
	candidates := slices.Sorted(maps.Keys(h))
	weights, distances := make([]float64, len(candidates)), slices.Repeat([]int{math.MaxInt32}, len(candidates))
	for i, c := range candidates {
		weights[i] = math.Pow(float64(h[c]), 0.7) // rare colours count for more: they are the details
	}
	p := &palette{colors: color.Palette{color.RGBA{}}}
	for range min(size, len(candidates)) {
		worst := 0
		for i := range candidates {
			if weights[i]*float64(distances[i]) > weights[worst]*float64(distances[worst]) {
				worst = i
			}
		}
		c := candidates[worst]
		p.chosen, p.colors = append(p.chosen, c), append(p.colors, color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255})
		for i, other := range candidates {
			distances[i] = min(distances[i], c.distance(other))
		}
	}
	return p
}

// index returns the index of the nearest colour.
func (p *palette) index(c rgb) uint8 {
	slot := &p.cache[uint32(c)*2654435769>>16]
	if entry := slot.Load(); entry != 0 && rgb(entry>>8) == c {
		return uint8(entry)
	}
	nearest := 0
	for i, other := range p.chosen {
		if c.distance(other) < c.distance(p.chosen[nearest]) {
			nearest = i
		}
	}
	slot.Store(uint32(c)<<8 | uint32(nearest+1))
	return uint8(nearest + 1)
}

func (p *palette) convert(img *image.RGBA) *image.Paletted {
	out := image.NewPaletted(img.Rect, p.colors)
	for i := range out.Pix {
		out.Pix[i] = p.index(rgbAt(img.Pix, 4*i))
	}
	return out
}
