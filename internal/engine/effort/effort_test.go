package effort_test

import (
	"context"
	"errors"
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
)

func TestWorkPausesAtItsBudgetAndStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ticks := 0
	m := effort.Meter{Ctx: ctx, Budget: 10, Tick: func() { ticks++ }}
	if m.Add(10); m.Spent() {
		t.Error("it is spent at its budget")
	}
	if m.Add(1 << 21); !m.Spent() || m.Stopped() || ticks != 1 {
		t.Errorf("beyond its budget it is %+v, after %d ticks", m, ticks)
	}
	cancel()
	if m.Add(1 << 21); !m.Stopped() || !errors.Is(m.Err, context.Canceled) {
		t.Errorf("once cancelled it is %+v", m)
	}
}
