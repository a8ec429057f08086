package result

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/backreach/backreach/reach/expr"
)

// conform checks valid JSON against a rule, before anything is built from it.
// Package json alone would take the last of two equal keys, match keys in any
// case, read null as 0 and pad a short pair, each of which could make the file
// mean one thing to the proof and another to a different reader.
func conform(data []byte, root rule) error {
	w := &walker{data: data}
	return w.value(&root)
}

type walker struct {
	data []byte
	at   int
	path []place
}

// place is a key, or else an index.
type place struct {
	key   string
	index int
}

func (w *walker) fault(kind error, format string, args ...any) error {
	var path strings.Builder
	for _, p := range w.path[:min(len(w.path), 12)] {
		if p.index >= 0 {
			fmt.Fprintf(&path, "[%d]", p.index)
		} else {
			path.WriteString("." + strings.Trim(fmt.Sprintf("%.40q", p.key), `"`))
		}
	}
	name := strings.TrimPrefix(path.String(), ".")
	if name == "" {
		name = "the file"
	}
	return fmt.Errorf("%w: line %d: %s %s", kind, lineOf(w.data, w.at), name, fmt.Sprintf(format, args...))
}

// peek passes over space and separators, which valid JSON has in the right places.
func (w *walker) peek() byte {
	for w.data[w.at] <= ' ' || w.data[w.at] == ',' || w.data[w.at] == ':' {
		w.at++
	}
	return w.data[w.at]
}

var kinds = map[byte]string{'{': "an object", '[': "a list", '"': "text", '0': "a number", 't': "true or false", 'n': "null"}

func (w *walker) value(r *rule) error {
	kind := w.peek()
	if kind == 'f' {
		kind = 't'
	} else if kind == '-' || '0' <= kind && kind <= '9' {
		kind = '0'
	}
	if r.kind != 0 && kind != r.kind && !(kind == 'n' && r.nullable) {
		return w.fault(ErrMalformed, "is %s, but must be %s", kinds[kind], kinds[r.kind])
	}
	switch kind {
	case '{':
		return w.object(r)
	case '[':
		return w.list(r)
	case '"':
		return w.text(r)
	}
	start := w.at
	for c := w.data[w.at]; c > ' ' && c != ',' && c != ']' && c != '}'; c = w.data[w.at] {
		w.at++
	}
	if kind == '0' && (r.whole || r.kind == 0) && !mendWhole(w.data[start:w.at]) && r.whole {
		return w.fault(ErrMalformed, "is %.40s, but must be a whole number below 2³¹", w.data[start:w.at])
	}
	return nil
}

// mendWhole reports whether a number can be a count or an index. Some tools write
// 3 as 3.0, which package json would refuse, so that is mended in place.
func mendWhole(number []byte) bool {
	digits, fraction, _ := bytes.Cut(number, []byte("."))
	if _, err := strconv.ParseInt(string(digits), 10, 32); err != nil || len(bytes.Trim(fraction, "0")) > 0 {
		return false
	}
	for i := len(digits); i < len(number); i++ {
		number[i] = ' '
	}
	return true
}

func (w *walker) text(r *rule) error {
	start := w.at
	w.at = stringEnd(w.data, start)
	if r.operation {
		if err := json.Unmarshal(w.data[start:w.at], new(expr.Op)); err != nil {
			return w.fault(ErrMalformed, "is an %v", err)
		}
	}
	return nil
}

func (w *walker) list(r *rule) error {
	entry, count := r, 0 // anything may hold anything
	if r.kind != 0 {
		entry = r.entry
	}
	for w.at++; w.peek() != ']'; count++ {
		if r.kind != 0 && count == r.most {
			if r.flag != "" {
				return w.fault(ErrTooLarge, "has more than %d entries; raise the limit with %s", r.most, r.flag)
			}
			return w.fault(ErrMalformed, "has more than %d entries", r.most)
		}
		if err := w.within(place{index: count}, entry); err != nil {
			return err
		}
	}
	if count < r.least {
		return w.fault(ErrMalformed, "needs %d entries, but has %d", r.least, count)
	}
	w.at++
	return nil
}

func (w *walker) within(p place, r *rule) error {
	w.path = append(w.path, p)
	err := w.value(r)
	w.path = w.path[:len(w.path)-1]
	return err
}

func (w *walker) object(r *rule) error {
	seen := map[string]bool{}
	for w.at++; w.peek() != '}'; {
		var key string
		end := stringEnd(w.data, w.at)
		if err := json.Unmarshal(w.data[w.at:end], &key); err != nil {
			return w.fault(ErrMalformed, "has a bad key: %v", err)
		}
		if seen[key] {
			return w.fault(ErrMalformed, "has the key %.40q twice", key)
		}
		seen[key] = true
		field, known := r.fields[key]
		// An extra key is harmless only if nobody could take it for part of the task.
		if !known && r.kind != 0 && (!r.open || r.mentions(func(other string) bool { return strings.EqualFold(key, other) })) {
			return w.fault(ErrMalformed, "cannot have the key %.40q; its keys are %s", key, strings.Join(slices.Sorted(maps.Keys(r.fields)), ", "))
		}
		w.at = end
		if err := w.within(place{key, -1}, &field); err != nil {
			return err
		}
	}
	var missing []string
	for key, field := range r.fields {
		if !field.optional && !seen[key] {
			missing = append(missing, key)
		}
	}
	if len(missing) > 0 {
		return w.fault(ErrMalformed, "lacks the key %q", slices.Min(missing))
	}
	w.at++
	return nil
}
