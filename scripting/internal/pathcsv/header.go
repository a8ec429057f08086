package pathcsv

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/backreach/backreach/scripting/internal/fault"
)

// table is the layout that the header shows.
type table struct {
	separator rune
	header    row
	columns   []int // of each input
}

const (
	titleRows = 100 // how far down the header may be
	longLine  = 1 << 16
)

var (
	unit    = regexp.MustCompile(`\s*(\(.*\)|\[.*\])$`)
	squeeze = strings.NewReplacer(" ", "", "\u00a0", "", "_", "", "-", "", "\n", "")
)

// plain reduces a column's title to what must match: "# Turn rate (rad/s)" to "turnrate".
func plain(title string) string {
	return squeeze.Replace(strings.ToLower(unit.ReplaceAllString(strings.Trim(title, "#%' "), "")))
}

// matches returns the columns that could be an input's. Exact titles win, since
// a state v and an input V may both be there.
func matches(titles []string, input string, inputs []string) (columns []int) {
	for _, fits := range []func(string) bool{
		func(title string) bool { return title == input },
		func(title string) bool { return plain(title) == plain(input) && !slices.Contains(inputs, title) },
	} {
		for column, title := range titles {
			if fits(title) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// findHeader tries each separator, and takes the row that names the most
// inputs, preferring one with numbers below it.
func findHeader(content string, inputs []string) (*table, *fault.Error) {
	line := 0
	for text := range strings.Lines(content) {
		if line++; len(text) > longLine {
			return nil, fault.New("put each step on a line of its own", "this line is %d characters long", len(text)).At("", line)
		}
	}
	var best table
	most := 0
	for _, separator := range ";\t,| " {
		rows := top(content, separator, titleRows)
		for i, r := range rows {
			if score := headerScore(r, rows[i+1:], inputs); score > most {
				best, most = table{separator: separator, header: r}, score
			}
		}
	}
	if most == 0 {
		return nil, noHeader(content, inputs)
	}
	if len(best.header.cells) == 1 {
		best.separator = ';' // so a comma is a decimal one
	}
	if best.separator == ' ' && strings.Trim(best.header.cells[0], "#%") == "" {
		best.header.cells = best.header.cells[1:]
	}
	for _, input := range inputs {
		columns := matches(best.header.cells, input, inputs)
		switch {
		case columns == nil:
			remedy := "the header needs the columns " + strings.Join(inputs, ", ")
			if near := fault.Nearest(input, best.header.cells); near != "" {
				remedy = fmt.Sprintf("did you mean the column %q? Rename it: %s", near, remedy)
			}
			return nil, fault.New(remedy, "there is no column for the input %q", input).At("", best.header.line)
		case len(columns) > 1 || best.isInput(columns[0]):
			return nil, fault.New("give each input one column, spelt as in the script",
				"it is ambiguous which column holds the input %q: the name fits twice", input).At("", best.header.line)
		}
		best.columns = append(best.columns, columns[0])
	}
	return &best, nil
}

func headerScore(r row, below []row, inputs []string) (score int) {
	for _, input := range inputs {
		if matches(r.cells, input, inputs) != nil {
			score += 2
		}
	}
	if score > 0 && len(below) > 0 && slices.ContainsFunc(below[0].cells, numeric) {
		score++
	}
	return score
}

func noHeader(content string, inputs []string) *fault.Error {
	remedy := "start the file with a header that names the inputs: " + strings.Join(inputs, ",")
	rows := top(content, ',', 1)
	if rows == nil {
		return fault.New(remedy, "the file is empty").At("", 1)
	}
	return fault.New(remedy, "no row names a column for the input %q; the first row is %q",
		inputs[0], fault.Clip(strings.Join(rows[0].cells, ","), 80)).At("", rows[0].line)
}
