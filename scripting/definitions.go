package scripting

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/backreach/backreach/assets"
	"github.com/backreach/backreach/internal/atomicfile"
)

// WriteDefinitions puts the module's definitions where the Lua language server
// finds them for the scripts in dir, and returns the files that it wrote. It
// renews its own definitions, but replaces no other file.
func WriteDefinitions(dir string) (written []string, err error) {
	definitions := assets.LuaDefinitions()
	heading, _, _ := bytes.Cut(definitions, []byte("\n\n"))
	for _, file := range []struct {
		name    string
		content []byte
		ours    func(old []byte) bool
	}{
		{filepath.Join(".backreach", "backreach.lua"), definitions, func(old []byte) bool { return bytes.HasPrefix(old, heading) }},
		{".luarc.json", assets.LuaSettings(), func([]byte) bool { return false }},
	} {
		path := filepath.Join(dir, file.name)
		old, err := os.ReadFile(path)
		if !errors.Is(err, fs.ErrNotExist) && (!file.ours(old) || bytes.Equal(old, file.content)) {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return written, err
		}
		if err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := w.Write(file.content)
			return err
		}); err != nil {
			return written, err
		}
		written = append(written, path)
	}
	return written, nil
}
