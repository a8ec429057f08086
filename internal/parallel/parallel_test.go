package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestForRunsEachItemOnce(t *testing.T) {
	counts := make([]int, 1000)
	if err := For(t.Context(), len(counts), func(_, i int) error { counts[i]++; return nil }); err != nil || slices.Min(counts) != 1 || slices.Max(counts) != 1 {
		t.Errorf("%v, with counts from %d to %d", err, slices.Min(counts), slices.Max(counts))
	}
}

func TestForReportsTheLowestFailure(t *testing.T) {
	err := For(t.Context(), 100, func(_, i int) error {
		if i >= 40 {
			return fmt.Errorf("item %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "item 40" {
		t.Errorf("got %v", err)
	}
	if err := For(t.Context(), 9, func(_, _ int) error { panic("boom") }); err == nil || !strings.Contains(err.Error(), "boom") {
		t.Errorf("a panic gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := For(ctx, 9, func(_, _ int) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled loop gave %v", err)
	}
}
