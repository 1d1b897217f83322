//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func native() string {
	if cpu.X86.HasAVX2 {
		return "avx2"
	}
	return ""
}
