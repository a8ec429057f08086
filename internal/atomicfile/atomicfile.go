// Package atomicfile replaces a file all at once, so that a full disk, an error
// or a kill leaves the old contents whole.
//
// The new contents go to a temporary file in the same folder, which is flushed
// to disk and then renamed. A symbolic link at the path is replaced, never followed.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// folder is what writing needs of a file system; *os.Root provides it.
type folder interface {
	Lstat(name string) (fs.FileInfo, error)
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	Rename(from, to string) error
	Remove(name string) error
}

// anywhere is the whole file system.
type anywhere struct{}

func (anywhere) Lstat(name string) (fs.FileInfo, error) { return os.Lstat(name) }
func (anywhere) Rename(from, to string) error           { return os.Rename(from, to) }
func (anywhere) Remove(name string) error               { return os.Remove(name) }
func (anywhere) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}

// Write replaces the file at path with what fill writes, keeping its permissions.
// If fill fails, its error is returned as it is and nothing changes.
func Write(path string, fill func(io.Writer) error) error {
	return write(anywhere{}, path, fill)
}

// WriteIn is Write for a path that must stay under root, symbolic links included.
func WriteIn(root *os.Root, path string, fill func(io.Writer) error) error {
	return write(root, path, fill)
}

func write(dir folder, path string, fill func(io.Writer) error) error {
	old, err := dir.Lstat(path)
	replacing := err == nil && old.Mode().IsRegular()
	if err == nil && !replacing && old.Mode()&fs.ModeSymlink == 0 {
		return named(path, errors.New("it is a folder or a device, not a file"))
	}
	parent, _ := filepath.Split(path)
	temporary := parent + ".backreach-" + rand.Text()[:10] + ".tmp"
	file, err := dir.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return named(path, missingFolder{})
	} else if err != nil {
		return named(path, err)
	}
	// Deferred, so that a panic in fill leaves nothing behind either. After the rename both do nothing.
	defer dir.Remove(temporary)
	defer file.Close()
	if replacing {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}

	buffer := bufio.NewWriterSize(file, 1<<16)
	if err := fill(buffer); err != nil {
		if failure := buffer.Flush(); failure != nil {
			return named(path, failure) // the disk is the real cause
		}
		return err
	}
	for _, step := range []func() error{buffer.Flush, file.Sync, file.Close} {
		if err := step(); err != nil {
			return named(path, err)
		}
	}
	if err := dir.Rename(temporary, path); err != nil {
		return named(path, err)
	}
	return nil
}

type missingFolder struct{}

func (missingFolder) Error() string { return "its folder does not exist" }
func (missingFolder) Unwrap() error { return fs.ErrNotExist }

// named reports err against the path that the user gave, not the temporary one.
func named(path string, err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return &fs.PathError{Op: "cannot write", Path: path, Err: err}
}
