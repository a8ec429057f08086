package figure

import (
	"context"
	"image/color"
	"io"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
)

// writePDF writes one page of vector graphics, with the glyphs it uses embedded.
func writePDF(_ context.Context, w io.Writer, p *page, width int) error {
	scale := float64(width) / p.width
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: p.width, Ht: p.height}})
	// A fixed date and order make the file repeat exactly.
	pdf.SetCreationDate(time.Unix(0, 0).UTC())
	pdf.SetModificationDate(time.Unix(0, 0).UTC())
	pdf.SetCatalogSort(true)
	pdf.SetCreator("backreach", false)
	pdf.SetAutoPageBreak(false, 0)
	pdf.AddPageFormat("P", fpdf.SizeType{Wd: scale * p.width, Ht: scale * p.height})
	pdf.SetLineCapStyle("round")
	pdf.SetLineJoinStyle("round")

	// Drawing at the page's own size and scaling afterwards keeps the precision of the coordinates.
	pdf.TransformBegin()
	pdf.TransformScale(100*scale, 100*scale, 0, 0)
	for _, s := range p.shapes {
		pdfShape(pdf, s)
	}
	pdf.SetAlpha(1, "Normal")
	for _, l := range p.labels {
		pdfLabel(pdf, l)
	}
	pdf.TransformEnd()
	return pdf.Output(w)
}

// pdfShape fills and strokes in two passes, because the library has one opacity for both.
func pdfShape(pdf *fpdf.Fpdf, s shape) {
	paint := func(c color.NRGBA, operator string) {
		pdf.SetAlpha(float64(c.A)/255, "Normal")
		if s.radius > 0 {
			pdf.Circle(s.points[0][0], s.points[0][1], s.radius, operator)
			return
		}
		pdf.MoveTo(s.points[0][0], s.points[0][1])
		for _, at := range s.points[1:] {
			pdf.LineTo(at[0], at[1])
		}
		if s.closed {
			pdf.ClosePath()
		}
		pdf.DrawPath(operator)
	}
	if c := s.fill; c.A > 0 {
		pdf.SetFillColor(int(c.R), int(c.G), int(c.B))
		paint(c, "F")
	}
	if c := s.stroke; c.A > 0 {
		pdf.SetDrawColor(int(c.R), int(c.G), int(c.B))
		pdf.SetLineWidth(s.width)
		pdf.SetDashPattern(s.dashes(), 0)
		paint(c, "D")
	}
}

func pdfLabel(pdf *fpdf.Fpdf, l label) {
	weight := map[bool]string{true: "B"}[l.face.bold]
	if pdf.GetFontDesc("DejaVuSans", weight) == (fpdf.FontDescType{}) {
		pdf.AddUTF8FontFromBytes("DejaVuSans", weight, slices.Clone(l.face.file())) // it writes to the bytes
	}
	var buffer sfnt.Buffer
	text := strings.Map(func(r rune) rune {
		if r > 0xffff || l.face.glyph(&buffer, r) == 0 { // the library cannot embed these
			return '\ufffd'
		}
		return r
	}, l.text)
	pdf.SetFont("DejaVuSans", weight, l.face.size)
	pdf.SetFillColor(int(l.color.R), int(l.color.G), int(l.color.B))
	pdf.SetTextColor(int(l.color.R), int(l.color.G), int(l.color.B))
	pdf.TransformBegin()
	if l.upright {
		pdf.TransformRotate(90, l.at[0], l.at[1])
	}
	pdf.Text(l.at[0]-l.anchor*l.face.measure(text), l.at[1], text)
	pdf.TransformEnd()
}
