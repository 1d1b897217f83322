package main

import (
	"path/filepath"
	"testing"
)

func TestCheckpointFlags(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "c.json")
	saddle(t, 4, "solve", bakery, "--tol", "0", "--max-iters", "300", "--checkpoint", saved, "--checkpoint-every", "1ns")
	wantText(t, contents(t, saved), `"status": "iteration_limit"`)
	wantText(t, saddle(t, 0, "solve", bakery, "--warm-start", saved, "--checkpoint", saved).stdout, "optimal")
	wantText(t, contents(t, saved), `"status": "optimal"`)
	wantText(t, saddle(t, 2, "solve", bakery, "--checkpoint-every", "5").stderr, "needs --checkpoint")
	wantText(t, saddle(t, 2, "solve", bakery, "--checkpoint", "c.csv").stderr, "JSON")
	saddle(t, 1, "solve", bakery, "--checkpoint", filepath.Join(saved, "c.json"))
}
