package reach_test

import (
	"errors"
	"os"
	"testing"

	"github.com/backreach/backreach/internal/testtask"
)

func TestDriveAcceptsTheAuthorsPaths(t *testing.T) {
	for i, name := range testtask.Cases {
		path, err := testtask.Published(name)
		if errors.Is(err, os.ErrNotExist) {
			t.Skip("the authors' paths are not beside the repository")
		}
		if want := []int{67, 73, 86}[i]; err != nil || path.Steps() != want {
			t.Errorf("%s: %v, want %d steps", name, err, want)
		}
	}
}
