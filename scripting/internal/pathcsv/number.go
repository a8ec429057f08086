package pathcsv

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/backreach/backreach/scripting/internal/fault"
)

var (
	typeset = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")
	// forms holds what a number looks like with each decimal mark.
	forms = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}([, ']\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?$`),
		',': regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d+)?$`),
	}
)

// number reads a cell with the given decimal mark.
func number(cell string, mark byte) (float64, bool) {
	// A leading apostrophe is how a spreadsheet keeps a number as text.
	cell = strings.TrimPrefix(typeset.Replace(cell), "'")
	if !forms[mark].MatchString(cell) {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
		switch {
		case r == rune(mark):
			return '.'
		case strings.ContainsRune("., '", r):
			return -1
		}
		return r
	}, cell), 64)
	return value, err == nil
}

func numeric(cell string) bool {
	_, point := number(cell, '.')
	_, comma := number(cell, ',')
	return point || comma
}

// decimalMark decides between 1.5 and 1,5 from the inputs that can be read in only one way.
func (t *table) decimalMark(rows []row) (byte, *fault.Error) {
	var mark byte
	var witness, doubtful string
	doubtfulLine := 0
	for _, r := range rows {
		for _, column := range t.columns {
			cell := r.cell(column)
			withPoint, point := number(cell, '.')
			withComma, comma := number(cell, ',')
			if point && comma && withPoint != withComma && !t.customary(cell) && doubtful == "" {
				doubtful, doubtfulLine = cell, r.line
			}
			if point == comma {
				continue
			}
			shown := byte('.')
			if comma {
				shown = ','
			}
			if mark != 0 && mark != shown {
				return 0, fault.New("use one decimal mark throughout", "the file mixes decimal points and commas: %q here, %q above",
					fault.Clip(cell, 40), fault.Clip(witness, 40)).At("", r.line)
			}
			mark, witness = shown, cell
		}
	}
	switch {
	case mark != 0:
		return mark, nil
	case doubtful != "":
		return 0, fault.New("write it with more or fewer than three decimals, or without the thousands separator",
			"%q is ambiguous: its mark could set off decimals or thousands", doubtful).At("", doubtfulLine)
	case t.commaIsUsual():
		return ',', nil
	}
	return '.', nil
}

// customary reports whether a cell such as 1.234 has the decimal mark that goes with the separator.
func (t *table) customary(cell string) bool {
	return strings.Contains(cell, ",") == t.commaIsUsual()
}

func (t *table) commaIsUsual() bool { return t.separator == ';' && len(t.header.cells) > 1 }
