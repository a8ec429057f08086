// Package text turns the bytes of a script or a table, however they were saved,
// into UTF-8 with \n at the ends of lines. All reading of text goes through it.
package text

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// marks lists byte-order marks; UTF-32's comes first since UTF-16's is its prefix.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

// foreign lists what people hand over in place of plain text.
var foreign = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or an Office document"},
	{"\xd0\xcf\x11\xe0", "an Excel or Word document"},
	{"{\\rtf", "rich text (RTF)"},
	{"%PDF-", "a PDF document"},
	{"\x1bLua", "compiled Lua"},
	{"\x1f\x8b", "compressed with gzip"},
}

var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// Decode reads UTF-8, UTF-16 or UTF-32, and takes anything else as Windows-1252.
// Accents are composed, so that names compare equal however they were typed.
func Decode(data []byte) (string, error) {
	for _, f := range foreign {
		if bytes.HasPrefix(data, []byte(f.magic)) {
			return "", errors.New("it is " + f.what + ", not plain text")
		}
	}
	if e := wide(data); e != nil {
		var err error
		if data, err = e.NewDecoder().Bytes(data); err != nil {
			return "", errors.New("it is not valid UTF-16 or UTF-32")
		}
	}
	// DOS ends a file with Ctrl-Z, and some tools pad one with zeros.
	data = bytes.TrimRight(data, "\x00\x1a")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("it holds zero bytes, so it is not plain text")
	}
	return norm.NFC.String(tidy.Replace(repair(data))), nil
}

// wide returns the encoding of UTF-16 or UTF-32 text, and otherwise nil.
func wide(data []byte) encoding.Encoding {
	for _, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark.bytes)) {
			return mark.encoding
		}
	}
	// Without a mark, ASCII in UTF-16 shows as zeros in every other byte.
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch pairs := len(head) / 2; {
	case zeros[1] > pairs/2 && zeros[0] <= pairs/8:
		return utf16LE
	case zeros[0] > pairs/2 && zeros[1] <= pairs/8:
		return utf16BE
	}
	return nil
}

// repair keeps what is valid UTF-8, since a file edited on two machines may mix encodings.
func repair(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var out strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out.WriteRune(r)
		data = data[size:]
	}
	return out.String()
}

// Line returns line n of a decoded text, counted from 1, or "".
func Line(text string, n int) string {
	for line := range strings.Lines(text) {
		if n--; n == 0 {
			return strings.TrimSuffix(line, "\n")
		}
	}
	return ""
}
