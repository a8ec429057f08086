package desk

import (
	"context"
	"os"
	"sync"
	"time"
)

const watchInterval = 120 * time.Millisecond

// watcher notices that files were saved. It looks at them by name instead of
// asking the system for events, which are lost when an editor saves by
// renaming, when a link is redirected, and on network drives.
type watcher struct {
	mutex sync.Mutex
	seen  map[string]os.FileInfo // nil for a file that is missing
}

// add starts watching a file, from its present state.
func (w *watcher) add(file string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.seen == nil {
		w.seen = map[string]os.FileInfo{}
	}
	if _, known := w.seen[file]; !known {
		w.seen[file], _ = os.Stat(file)
	}
}

// watch calls saved after each change, once the files have kept still for one
// interval, so that a save in several steps counts once.
func (w *watcher) watch(ctx context.Context, saved func()) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for pending := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		changed := w.look()
		if pending && !changed {
			saved()
		}
		pending = changed
	}
}

func (w *watcher) look() (changed bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for file, was := range w.seen {
		now, _ := os.Stat(file)
		if (was == nil) != (now == nil) || now != nil &&
			(!os.SameFile(was, now) || was.Size() != now.Size() || !was.ModTime().Equal(now.ModTime())) {
			w.seen[file], changed = now, true
		}
	}
	return changed
}
