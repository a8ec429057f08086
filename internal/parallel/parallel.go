// Package parallel spreads independent items over all cores.
//
// Items must not depend on which worker runs them, so that a result is the
// same on any number of cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of workers that For uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls do for each i in [0, n), with a worker number below Workers() for
// picking scratch space. It starts no new item after a failure and returns the
// error of the lowest failing item, which does not depend on scheduling.
func For(ctx context.Context, n int, do func(worker, i int) error) error {
	var (
		next    atomic.Int64
		stopped atomic.Bool
		mu      sync.Mutex
		lowest  = n
		failure error
	)
	work := func(worker int) {
		for !stopped.Load() {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			err := ctx.Err()
			if err == nil {
				err = guarded(do, worker, i)
			}
			if err != nil {
				stopped.Store(true)
				mu.Lock()
				if i < lowest {
					lowest, failure = i, err
				}
				mu.Unlock()
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(n, Workers()); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	return failure
}

// guarded turns a panic into an error, since no caller could recover it from
// another goroutine.
func guarded(do func(worker, i int) error, worker, i int) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("internal error, please report it: %v", r)
		}
	}()
	return do(worker, i)
}
