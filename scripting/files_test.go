package scripting_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/backreach/backreach/scripting"
)

func put(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func get(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// A course is a student's folder, with the fixtures, beside an output folder and somebody else's.
type course struct{ own, out, other string }

func newCourse(t *testing.T) course {
	root := t.TempDir()
	c := course{filepath.Join(root, "Zoë's homework"), filepath.Join(root, "out é"), filepath.Join(root, "other")}
	put(t, filepath.Join(c.own, "fixtures.lua"), get(t, "testdata/fixtures.lua"))
	put(t, filepath.Join(c.other, "answer.lua"), "return 42")
	return c
}

func (c course) run(t *testing.T, content string) (*scripting.Outcome, string, error) {
	var printed strings.Builder
	script := scripting.Script{Name: put(t, filepath.Join(c.own, "my script.lua"), content)}
	outcome, err := scripting.Run(t.Context(), script, scripting.Options{Out: c.out, Stdout: &printed})
	return outcome, printed.String(), err
}

func TestFilesInAnyEncodingGiveTheSameResult(t *testing.T) {
	const script = "-- Größe in €\n" + prelude + `
		local path = br.path(br.task(fix.task()), "entrée.csv")
		print(path:state(3), require("lib.name"), [[é
]])`
	const want = "{x = 5.5, y = 2.125}\tcafé\té\n\n"
	encode := func(e encoding.Encoding) func(string) string {
		return func(s string) string {
			s, _ = e.NewEncoder().String(s)
			return s
		}
	}
	for name, save := range map[string]func(string) string{
		"clean":          func(s string) string { return s },
		"UTF-8 mark":     encode(unicode.UTF8BOM),
		"UTF-16 LE":      encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 BE bare": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-16 LE bare": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":         encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":   encode(charmap.Windows1252),
		"decomposed":     strings.NewReplacer("é", "e\u0301").Replace,
		"CR LF":          strings.NewReplacer("\n", "\r\n").Replace,
		"CR":             strings.NewReplacer("\n", "\r").Replace,
		"#! and Ctrl-Z":  func(s string) string { return "\ufeff#!/usr/bin/env backreach\n" + s + "\x1a" },
	} {
		c := newCourse(t)
		put(t, filepath.Join(c.own, "entrée.csv"), save(get(t, "testdata/inputs.csv")))
		put(t, filepath.Join(c.own, "lib", "name.lua"), save("return 'café'\n"))
		if _, printed, err := c.run(t, save(script)); err != nil || printed != want {
			t.Errorf("%s: got %q, %v", name, printed, err)
		}
	}
}

func TestFilesThatAreNotTextAreNamed(t *testing.T) {
	c := newCourse(t)
	_, _, err := c.run(t, `{\rtf1\ansi print(1)}`)
	refusal(t, err, "rich text", "plain text")
	put(t, filepath.Join(c.own, "sheet.csv"), "PK\x03\x04")
	_, _, err = c.run(t, prelude+`br.path(br.task(fix.task()), "sheet.csv")`)
	refusal(t, err, "sheet.csv", "Office document")
	put(t, filepath.Join(c.own, "sheet.csv"), "u,v\n1,0\n1,fast\n")
	_, _, err = c.run(t, prelude+`br.path(br.task(fix.task()), "sheet.csv")`)
	refusal(t, err, "sheet.csv, line 3", `v is "fast"`)
	_, err = scripting.Run(t.Context(), scripting.Script{Name: filepath.Join(c.own, "absent.lua")}, scripting.Options{})
	refusal(t, err, "absent.lua", "no such file")
}

func TestAnErrorInAModuleNamesThatFile(t *testing.T) {
	c := newCourse(t)
	module := put(t, filepath.Join(c.own, "broken.lua"), "local a = 1\na += 1\n")
	_, _, err := c.run(t, `require "broken"`)
	if failure := refusal(t, err, "+="); failure.File != module || failure.Line != 2 || failure.Source != "a += 1" {
		t.Errorf("got %+v", failure)
	}
	put(t, module, `require "broken"`)
	_, _, err = c.run(t, `require "broken"`)
	refusal(t, err, "requires itself")
}

func TestScriptsReadTheirOwnFolder(t *testing.T) {
	c := newCourse(t)
	put(t, filepath.Join(c.own, "lib", "gain", "init.lua"), "return 3")
	put(t, filepath.Join(c.own, "data.txt"), "1.5 -2\r\nsecond\r\n")
	_, printed, err := c.run(t, `
		package.path = package.path .. ";./lib/?/init.lua"
		local file = io.open("data.txt")
		print(require "gain", dofile "lib\\gain\\init.lua", file:read("*n", "*n", "*l", "*a"))
		for line in io.lines("data.txt") do io.write(#line, " ") end
		io.stdout:write(tostring(io.open("absent.txt")))`)
	if want := "3\t3\t1.5\t-2\t\tsecond\n\n6 6 nil"; err != nil || printed != want {
		t.Errorf("got %q, %v", printed, err)
	}
}

func TestScriptsStayInTheirFolders(t *testing.T) {
	c := newCourse(t)
	kept := put(t, filepath.Join(c.other, "kept.csv"), "u,v\n1,0\n")
	old := put(t, filepath.Join(c.out, "notes.txt"), "notes")
	for link, target := range map[string]string{
		filepath.Join(c.own, "link.lua"): filepath.Join(c.other, "answer.lua"), filepath.Join(c.own, "door"): "../other",
		filepath.Join(c.out, "link.csv"): kept, filepath.Join(c.out, "door"): "../other",
		filepath.Join(c.out, "dangling.csv"): "../other/new.csv", filepath.Join(c.out, "notes.csv"): "notes.txt",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Skipf("symbolic links are not available: %v", err)
		}
	}
	for source, want := range map[string]string{
		`require "link"`:                                   "outside the script's folder",
		`require "door.answer"`:                            "outside the script's folder",
		`require "../other/answer"`:                        "outside the script's folder",
		`package.path = "../other/?.lua" require "answer"`: "outside the script's folder",
		`dofile "../other/answer.lua"`:                     "outside the script's folder",
		`assert(loadfile "link.lua")`:                      "outside the script's folder",
		`assert(io.open [[` + kept + `]])`:                 "outside the script's folder",
		`br.path(br.task(fix.task()), "door/kept.csv")`:    "outside the script's folder",
		`br.load("../other/kept.csv")`:                     "outside the script's folder",
		`br.load("link.csv")`:                              "outside the script's folder",
		`assert(io.open ".")`:                              "not a regular file",
		`br.export(fix.path(), "../other/new.csv")`:        "outside the output folder",
		`br.export(fix.path(), [[` + kept + `]])`:          "outside the output folder",
		`br.export(fix.path(), "link.csv")`:                "outside the output folder",
		`br.export(fix.path(), "dangling.csv")`:            "outside the output folder",
		`br.export(fix.path(), "door/deep/new.csv")`:       "outside the output folder",
		`br.export(fix.path(), "notes.csv")`:               "not a regular file",
	} {
		t.Run(source, func(t *testing.T) {
			_, _, err := c.run(t, prelude+source)
			refusal(t, err, want)
		})
	}
	if entries, _ := os.ReadDir(c.other); len(entries) != 2 || get(t, kept) != "u,v\n1,0\n" || get(t, old) != "notes" {
		t.Errorf("a file that is not the script's was changed: %v", entries)
	}
}

func TestExportsAndLoadingInALaterRun(t *testing.T) {
	c := newCourse(t)
	outcome, _, err := c.run(t, prelude+`
		local net = fix.net()
		for _, kind in ipairs{"svg", "PDF", "png", "gif", "csv"} do br.export(net, "net." .. kind, {rollouts = 3, width = 300, title = "Mine"}) end
		br.export(net, "net.c")
		br.export(net, "net.json")
		br.export(net.sets, "sets.csv")
		br.export(net.sets.path, "path.csv")
		br.export({net.sets:at(0), net.sets:at(0):sample(5)}, "first.svg", {theme = "dark"})`)
	if err != nil {
		t.Fatal(err)
	}
	marks := map[string]string{
		"net.svg": "Mine", "net.PDF": "%PDF", "net.png": "PNG", "net.gif": "GIF89a", "net.csv": "\n3,4,", "net.c": "backreach_control",
		"net.json": "backreach-result", "sets.csv": "generator", "path.csv": "\n1,4,", "first.svg": "<svg",
	}
	for name, mark := range marks {
		if path := filepath.Join(c.out, name); !strings.Contains(get(t, path), mark) || !slices.Contains(outcome.Written, path) {
			t.Errorf("%s lacks %q, or is not among %v", name, mark, outcome.Written)
		}
	}
	put(t, filepath.Join(c.own, "path.csv"), get(t, filepath.Join(c.out, "path.csv")))
	if _, _, err = c.run(t, prelude+`
		same(br.prove(br.load "net.json").status, "proved")
		same(br.path(br.task(fix.task()), "path.csv"):state(4).x, 6)`); err != nil {
		t.Fatal(err)
	}
	// What this run saved wins over an older file beside the script.
	put(t, filepath.Join(c.own, "net.json"), "{}")
	if _, _, err = c.run(t, prelude+`assert(not pcall(br.load, "net.json")) br.save(fix.net(), "net.json") br.load "net.json"`); err != nil {
		t.Fatal(err)
	}
}
