package canvas

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"codeberg.org/go-fonts/dejavu/dejavusanscondensedbold"
	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Style chooses a typeface.
type Style int

// The typefaces.
const (
	Regular Style = iota
	Bold
	Mono
)

var typefaces = sync.OnceValue(func() (faces [3]*opentype.Font) {
	for i, ttf := range [][]byte{dejavusanscondensed.TTF, dejavusanscondensedbold.TTF, dejavusansmono.TTF} {
		faces[i] = must(opentype.Parse(ttf))
	}
	return faces
})

// must is for the embedded fonts, which cannot be wrong.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// shifts is how many positions a glyph may take within a pixel.
const shifts = 3

type glyph struct {
	advance float64
	masks   [shifts]*image.Alpha
}

// Font is a typeface rasterised at one size in pixels, so text is never
// scaled. It is not safe for concurrent use.
type Font struct {
	Size   float64
	face   font.Face
	glyphs map[rune]*glyph
}

// NewFont returns a font whose em is size pixels.
func NewFont(style Style, size float64) *Font {
	face := must(opentype.NewFace(typefaces()[style], &opentype.FaceOptions{Size: size, DPI: 72}))
	return &Font{size, face, map[rune]*glyph{}}
}

// Leading returns the distance from one line to the next.
func (f *Font) Leading() float64 { return math.Round(f.Size * 1.32) }

func (f *Font) glyph(r rune) *glyph {
	if g := f.glyphs[r]; g != nil {
		return g
	}
	shown := r
	if unicode.IsControl(r) {
		shown = ' '
	}
	g := &glyph{}
	for i := range g.masks {
		box, mask, at, advance, _ := f.face.Glyph(fixed.Point26_6{X: fixed.Int26_6(i * 64 / shifts)}, shown)
		g.advance, g.masks[i] = float64(advance)/64, image.NewAlpha(box)
		if mask != nil {
			draw.Draw(g.masks[i], box, mask, at, draw.Src)
		}
	}
	f.glyphs[r] = g
	return g
}

// Width measures one line.
func (f *Font) Width(text string) (width float64) {
	for _, r := range text {
		width += f.glyph(r).advance
	}
	return width
}

// prefix returns how many bytes of text fit in width.
func (f *Font) prefix(text string, width float64) int {
	for i, r := range text {
		if width -= f.glyph(r).advance; width < -1e-6 {
			return i
		}
	}
	return len(text)
}

// Fit shortens a line that is too wide, ending it in an ellipsis.
func (f *Font) Fit(text string, width float64) string {
	if f.prefix(text, width) == len(text) {
		return text
	}
	return strings.TrimRight(text[:f.prefix(text, width-f.Width("…"))], " ") + "…"
}

// Wrap breaks text into lines, between words where it can.
func (f *Font) Wrap(text string, width float64) (lines []string) {
	width = max(width, 2*f.Size)
	for rest := range strings.SplitSeq(text, "\n") {
		for {
			n := f.prefix(rest, width)
			if n == len(rest) || n == 0 {
				break
			}
			if space := strings.LastIndexByte(rest[:n+1], ' '); space > 0 {
				n = space
			}
			lines, rest = append(lines, rest[:n]), strings.TrimLeft(rest[n:], " ")
		}
		lines = append(lines, rest)
	}
	return lines
}

// Label records one line of drawn text, so that tests can read the screen.
type Label struct {
	Text    string
	Box     Rect
	Clipped bool // partly or wholly
}

// Alignments: how much of a line lies left of its anchor.
const (
	Left   = 0.0
	Centre = 0.5
	Right  = 1.0
)

// Text draws one line, whose capitals are centred on at.Y, and returns its width.
func (c *Canvas) Text(f *Font, text string, at Point, align float64, col color.NRGBA) float64 {
	width := f.Width(text)
	if text == "" || !sane(at) {
		return width
	}
	x, base := math.Round(at.X-align*width), int(math.Round(at.Y+0.365*f.Size))
	box := Rect{x, at.Y - f.Size/2, width, f.Size}
	c.Labels = append(c.Labels, Label{text, box, !box.Pixels().In(c.clip)})
	c.Touch(box.Inset(-f.Size/2, -f.Size/2).Pixels().Intersect(c.clip))
	src := pack(col)
	for _, r := range text {
		g, whole := f.glyph(r), math.Floor(x)
		mask, origin := g.masks[int((x-whole)*shifts)%shifts], image.Pt(int(whole), base)
		shown := mask.Rect.Add(origin).Intersect(c.clip)
		for y := shown.Min.Y; y < shown.Max.Y; y++ {
			row := c.Image.Pix[c.Image.PixOffset(shown.Min.X, y):]
			for i, a := range mask.Pix[mask.PixOffset(shown.Min.X-origin.X, y-origin.Y):][:shown.Dx()] {
				if a > 0 {
					blend(row[4*i:], src, (uint32(a)*uint32(col.A)+255)>>8+1)
				}
			}
		}
		x += g.advance
	}
	return width
}
