//go:build !linux && !darwin && !windows

package memory

func bounds() []bound { return nil }
