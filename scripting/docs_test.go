package scripting_test

import (
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/backreach/backreach/scripting"
)

var luaBlock = regexp.MustCompile("(?ms)^ *```lua\n(.*?)^ *```")

// A block that requires the module starts a script. One that does not goes on
// from the block before it, or from the default scenario if it is a page's first.
func TestEveryLuaBlockInTheDocsRuns(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*.md")
	readme, _ := filepath.Glob("../README.md")
	blocks := 0
	for _, page := range append(pages, readme...) {
		content := strings.ReplaceAll(get(t, page), "\r\n", "\n")
		var scripts []string
		for _, at := range luaBlock.FindAllStringSubmatchIndex(content, -1) {
			block := content[at[2]:at[3]]
			if blocks++; strings.Contains(block, `require "backreach"`) {
				scripts = append(scripts, "")
			} else if scripts == nil {
				scripts = []string{strings.ReplaceAll(regexp.MustCompile("--.*").ReplaceAllString(get(t, "../scenarios/lower-left.lua"), ""), "\n", " ")}
			}
			// Blank lines put the block where it is on the page, so errors give the page's line.
			script := &scripts[len(scripts)-1]
			*script += strings.Repeat("\n", strings.Count(content[:at[2]], "\n")-strings.Count(*script, "\n")) + block
		}
		for _, script := range scripts {
			t.Run(filepath.Base(page), func(t *testing.T) {
				options := scripting.Options{Seed: 1, Out: t.TempDir(), Stdout: io.Discard}
				if _, err := scripting.Run(t.Context(), scripting.Script{Name: page, Text: []byte(script)}, options); err != nil {
					t.Error(err)
				}
			})
		}
	}
	if blocks == 0 {
		t.Error("no Lua blocks were found")
	}
}
