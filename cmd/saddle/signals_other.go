//go:build !unix

package main

import (
	"context"
	"os"
)

func hangupSignals() []os.Signal { return nil }

func notifyForwarded(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithCancel(ctx)
}
