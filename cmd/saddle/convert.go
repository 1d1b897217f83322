package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/lp/lpio"
)

func (a *app) convertCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Convert a model between MPS, LP and CBF files",
		Long: `Write a model in the format of OUT's extension: .mps, .qps, .lp or .cbf, perhaps with
.gz or .zst after it. Every number keeps every bit. Integer variables are relaxed.`,
		Example: "  saddle convert plan.mps.gz plan.lp",
		Args:    arguments("IN", "OUT"),
		RunE:    a.action(a.convert),
	}
	a.textLimitFlags(command)
	return command
}

func (a *app) convert(ctx context.Context, args []string) error {
	in, out := args[0], args[1]
	if _, ok := lpio.FormatOf(out); !ok {
		return usagef("cannot tell the format of %s: end it in .mps, .qps, .lp or .cbf", out)
	}
	if err := checkOutput(out, in); err != nil {
		return err
	}
	model, err := load(ctx, a, in, lpio.Read)
	if err != nil {
		return err
	}
	warnings, err := lpio.WriteFile(out, model)
	a.warn(warnings)
	return err
}
