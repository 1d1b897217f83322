package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// value is a flag that is checked as it is parsed.
type value[T any] struct {
	target *T
	kind   string
	parse  func(string) (T, error)
}

func (v value[T]) Type() string { return v.kind }

// String shows no default where the zero value means that there is none.
func (v value[T]) String() string {
	var zero T
	if text := fmt.Sprint(*v.target); text != fmt.Sprint(zero) {
		return text
	}
	return ""
}

func (v value[T]) Set(text string) (err error) {
	*v.target, err = v.parse(text)
	return err
}

// count is a whole number of at least least, which may be written like 1e6.
func count[T int | int64](target *T, least T) value[T] {
	return value[T]{target, "N", func(text string) (T, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || v != math.Trunc(v) || v < float64(least) || v > 1e18 || float64(T(v)) != v {
			return 0, fmt.Errorf("want a whole number of at least %d", least)
		}
		return T(v), nil
	}}
}

func positive(target *float64) value[float64] {
	return value[float64]{target, "number", func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || !(v > 0 && v <= math.MaxFloat64) {
			return 0, errors.New("want a positive number")
		}
		return v, nil
	}}
}

func nonnegative(target *float64) value[float64] {
	return value[float64]{target, "number", func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || !(v >= 0 && v <= math.MaxFloat64) {
			return 0, errors.New("want a number that is not negative")
		}
		return v, nil
	}}
}

// tolerance reads 0 as the library's tolerance that is never met.
func tolerance(target *float64) value[float64] {
	return value[float64]{target, "number", func(text string) (float64, error) {
		v, err := nonnegative(target).parse(text)
		switch {
		case err != nil:
			return 0, err
		case v == 0:
			return -1, nil
		}
		return v, nil
	}}
}

func duration(target *time.Duration) value[time.Duration] {
	return value[time.Duration]{target, "duration", func(text string) (time.Duration, error) {
		if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds > 0 {
			const century = 100 * 365 * 24 * 3600
			return max(time.Duration(min(seconds, century)*1e9), 1), nil
		}
		d, err := time.ParseDuration(text)
		if err != nil || d <= 0 {
			return 0, errors.New("want a positive number of seconds, or a duration such as 90s or 5m")
		}
		return d, nil
	}}
}

// choice adds a flag that takes, and completes to, one of the options' names.
func choice[T any](command *cobra.Command, name string, target *T, options map[string]T, usage string) {
	names := slices.Sorted(maps.Keys(options))
	command.Flags().Var(value[T]{target, strings.Join(names, "|"), func(text string) (T, error) {
		v, ok := options[strings.ToLower(text)]
		if !ok {
			return v, fmt.Errorf("want one of %s", strings.Join(names, ", "))
		}
		return v, nil
	}}, name, usage)
	cobra.CheckErr(command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
}

func threadsFlag(command *cobra.Command, target *int) {
	command.Flags().Var(count(target, 0), "threads", "use at most `N` threads (default: GOMAXPROCS)")
}

func lambdaFlag(command *cobra.Command, target *float64, usage string) {
	command.Flags().Var(positive(target), "lambda", usage)
}

func showFlag(command *cobra.Command, target *int, what string) {
	*target = 20
	command.Flags().Var(value[int]{target, "N|all", func(text string) (int, error) {
		if strings.EqualFold(text, "all") {
			return math.MaxInt, nil
		}
		return count(target, 0).parse(text)
	}}, "show", "how many "+what+" the summary lists")
}
