package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// wantOnly checks that path holds want and is alone in its folder.
func wantOnly(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("file holds %q (%v), want %q", got, err, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("folder holds %v, want one file", entries)
	}
}

func TestReplacesAndKeepsPermissions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mon résultat.json")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, text("new")); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, path, "new")
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("permissions became %v", info.Mode())
	}
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := Write(path, text("old")); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		w.Write(make([]byte, 1<<20))
		return broken
	})
	if err != broken {
		t.Errorf("got %v, want the error of fill", err)
	}
	wantOnly(t, path, "old")
}

func TestErrorsNameThePath(t *testing.T) {
	dir := t.TempDir()
	missing := filepath.Join(dir, "nowhere", "out")
	if err := Write(missing, text("x")); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), missing) {
		t.Errorf("missing folder: %v", err)
	}
	if err := Write(dir, text("x")); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("a folder as the file: %v", err)
	}
}

func TestLinksDoNotLeadOutOfTheRoot(t *testing.T) {
	inside, outside := t.TempDir(), t.TempDir()
	kept := filepath.Join(outside, "kept")
	if err := Write(kept, text("old")); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(os.Symlink(outside, filepath.Join(inside, "folder")), os.Symlink(kept, filepath.Join(inside, "file"))); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	root, err := os.OpenRoot(inside)
	if err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	if WriteIn(root, "folder/kept", text("new")) == nil {
		t.Error("wrote through a linked folder")
	}
	if err := WriteIn(root, "file", text("new")); err != nil {
		t.Error(err)
	}
	wantOnly(t, kept, "old")
}
