package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/cmd/saddle/internal/serve"
)

func (a *app) serveCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "serve",
		Short:  "Answer the Python package on standard input and output",
		Hidden: true,
		Args:   arguments(),
		RunE:   a.action(func(ctx context.Context, _ []string) error { return serve.Serve(ctx, a.stdin, a.stdout) }),
	}
}
