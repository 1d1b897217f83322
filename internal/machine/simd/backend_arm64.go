//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func native() string {
	if cpu.ARM64.HasASIMD {
		return "neon"
	}
	return ""
}
