package sandbox

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/backreach/backreach/internal/atomicfile"
	"github.com/backreach/backreach/scripting/internal/fault"
	"github.com/backreach/backreach/scripting/internal/text"
)

// Files is a script's only way to the disk. Every access goes through an
// [os.Root], so neither ".." nor a symbolic link leads out of a folder.
type Files struct {
	Dir      string // the script's folder; "" if it has none
	Out      string // the output folder
	MaxSize  int64
	MaxFiles int
	OnRead   func(path string)
	// Written lists the files written so far, each once.
	Written []string
}

var (
	errOutside = errors.New("it is outside the folder")
	errSpecial = errors.New("it is not a regular file")
	errTooBig  = errors.New("it is over the file size limit")
)

// Path returns the name by which the user knows a file in the script's folder.
func (f *Files) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(f.Dir, name)
}

// inside returns a name relative to dir. Backslashes count as slashes, so that
// a script from Windows runs anywhere.
func inside(dir, name string) (string, error) {
	if len(name) > 1000 {
		return "", errors.New("its name is too long")
	}
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if root, err := filepath.Abs(dir); err == nil && filepath.IsAbs(name) {
		if relative, err := filepath.Rel(root, name); err == nil {
			name = relative
		}
	}
	if !filepath.IsLocal(name) {
		return "", errOutside
	}
	return filepath.Clean(name), nil
}

// locate returns the name under dir of an existing regular file.
func (f *Files) locate(dir, name string) (string, error) {
	if dir == "" {
		return "", fs.ErrNotExist
	}
	name, err := inside(dir, name)
	if err != nil {
		return "", err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return "", err
	}
	defer root.Close()
	info, err := root.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		name = norm.NFD.String(name) // how a Mac may have stored its accents
		info, err = root.Stat(name)
	}
	if err == nil && !info.Mode().IsRegular() {
		err = errSpecial // opening a pipe would wait for ever
	}
	return name, err
}

func (f *Files) read(dir, name string) ([]byte, error) {
	name, err := f.locate(dir, name)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenInRoot(dir, name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readAll(file, f.MaxSize)
}

func readAll(file *os.File, limit int64) ([]byte, error) {
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, errTooBig
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if int64(len(data)) > limit {
		return nil, errTooBig
	}
	return data, err
}

// ReadScript reads the script itself, which the user named and may be anywhere.
func (f *Files) ReadScript(path string) ([]byte, *fault.Error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, refusal(err, "read", path)
	}
	defer file.Close()
	data, err := readAll(file, f.MaxSize)
	if err != nil {
		return nil, refusal(err, "read", path)
	}
	return data, nil
}

// ReadText reads and decodes a file under the script's folder.
func (f *Files) ReadText(name string) (string, *fault.Error) {
	data, err := f.read(f.Dir, name)
	missing := errors.Is(err, fs.ErrNotExist)
	if f.OnRead != nil && f.Dir != "" && (err == nil || missing) {
		f.OnRead(f.Path(name))
	}
	if err != nil {
		failure := refusal(err, "read", name)
		if missing {
			failure.Remedy = f.beside(name)
		}
		return "", failure
	}
	return Decode(name, data)
}

// Decode decodes the content of the named file.
func Decode(name string, data []byte) (string, *fault.Error) {
	content, err := text.Decode(data)
	if err != nil {
		return "", fault.New("save it as plain text, in UTF-8", "cannot read %s: %v", name, err)
	}
	return content, nil
}

// beside is the remedy for a file that is not in the script's folder.
func (f *Files) beside(name string) string {
	entries, _ := os.ReadDir(f.Dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if near := fault.Nearest(name, names); near != "" {
		return `did you mean "` + near + `"?`
	}
	return "put it in the script's folder"
}

// ReadResult reads a result file: one that this run saved, or else one in the
// script's folder, or else one in the output folder.
func (f *Files) ReadResult(name string) ([]byte, *fault.Error) {
	folders := []string{f.Dir, f.Out}
	if local, err := inside(f.Out, name); err == nil && slices.Contains(f.Written, filepath.Join(f.Out, local)) {
		folders = folders[1:]
	}
	failure := fs.ErrNotExist
	for _, dir := range folders {
		data, err := f.read(dir, name)
		if err == nil {
			return data, nil
		}
		if !errors.Is(err, fs.ErrNotExist) {
			failure = err
		}
	}
	return nil, refusal(failure, "read", name)
}

// Write writes a file under the output folder, whole or not at all.
func (f *Files) Write(name string, content []byte) *fault.Error {
	local, err := inside(f.Out, name)
	if err != nil {
		return refusal(err, "write", name)
	}
	path := filepath.Join(f.Out, local)
	again := slices.Contains(f.Written, path)
	switch {
	case strings.Contains("/"+filepath.ToSlash(local), "/."):
		// Editors and tools run what they find in hidden settings files.
		return fault.New("choose a name that does not start with a dot", "cannot write %s: the sandbox writes no hidden files", name)
	case !again && len(f.Written) >= f.MaxFiles:
		return fault.New(fault.Flag("look for a loop that never ends", "files"), "cannot write %s: the limit is %d files", name, f.MaxFiles)
	}
	if err := f.write(local, content); err != nil {
		return refusal(err, "write", name)
	}
	if !again {
		f.Written = append(f.Written, path)
	}
	return nil
}

// Render collects the content of a file, up to the size limit.
func (f *Files) Render(name string, fill func(io.Writer) error) ([]byte, error) {
	content := capped{room: f.MaxSize}
	err := fill(&content)
	if content.room < 0 {
		return nil, refusal(errTooBig, "write", name)
	}
	return content.data, err
}

func (f *Files) write(name string, content []byte) error {
	if err := os.MkdirAll(f.Out, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(f.Out)
	if err != nil {
		return err
	}
	defer root.Close()
	if _, err := root.Stat(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// A link named like a figure could stand for any file, the script included.
	if info, err := root.Lstat(name); err == nil && !info.Mode().IsRegular() {
		return errSpecial
	}
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return atomicfile.WriteIn(root, name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

type capped struct {
	data []byte
	room int64
}

func (c *capped) Write(p []byte) (int, error) {
	if c.room -= int64(len(p)); c.room < 0 {
		return 0, errTooBig
	}
	c.data = append(c.data, p...)
	return len(p), nil
}

// refusal explains why a file could not be read or written.
func refusal(err error, verb, name string) *fault.Error {
	name = fault.Clip(name, 200)
	var system *fs.PathError
	if errors.As(err, &system) {
		err = system.Err
	}
	// Package os does not export its error for a path that leaves a root.
	switch outside := errors.Is(err, errOutside) || strings.Contains(err.Error(), "escapes from parent"); {
	case outside && verb == "read":
		return fault.New("copy it into the script's folder: the sandbox reads only there, and follows no link out of it",
			"cannot read %s: it is outside the script's folder", name)
	case outside:
		return fault.New("give a plain file name, and choose the folder with --out; the sandbox follows no link out of it",
			"cannot write %s: it is outside the output folder", name)
	case errors.Is(err, errTooBig):
		return fault.New(fault.Flag("check that it is the right file", "file-size"), "cannot %s %s: %v", verb, name, errTooBig)
	case errors.Is(err, fs.ErrNotExist):
		return fault.New("check its name and its folder", "cannot %s %s: there is no such file", verb, name)
	}
	return fault.New("check the file's name, its permissions and the free space", "cannot %s %s: %v", verb, name, err)
}
