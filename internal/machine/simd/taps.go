package simd

import "unsafe"

// A Tap is one term of a stencil.
type Tap[V float] struct {
	Offset int
	Weight V
}

// SetTaps sets dst[k] to the sum of Weight·in[at + k + Offset] over the taps, in their order. It panics if a tap reaches
// outside in, which must not overlap dst.
func SetTaps[V float](dst, in []V, at int, taps []Tap[V]) {
	if len(taps) == 0 || len(dst) < group || !vectorised {
		clear(dst)
		tapsTwin(dst, in, at, taps)
		return
	}
	runTaps(dst, in, at, taps, false)
	if last := len(dst) - group; last%group != 0 { // the last group overlaps the one before
		runTaps(dst[last:], in, at+last, taps, false)
	}
}

// AddTaps is [SetTaps], with each sum started from dst.
func AddTaps[V float](dst, in []V, at int, taps []Tap[V]) {
	done := 0
	if len(taps) > 0 && len(dst) >= group && vectorised {
		runTaps(dst, in, at, taps, true)
		done = len(dst) &^ (group - 1)
	}
	if done < len(dst) {
		tapsTwin(dst[done:], in, at+done, taps)
	}
}

// runTaps handles the whole groups.
func runTaps[V float](dst, in []V, at int, taps []Tap[V], add bool) {
	for _, tap := range taps {
		_, _ = in[at+tap.Offset], in[at+tap.Offset+len(dst)-1]
	}
	out, list, groups := unsafe.Pointer(&dst[0]), unsafe.Pointer(&taps[0]), len(dst)/group
	base := unsafe.Pointer(&in[0])
	switch single := unsafe.Sizeof(dst[0]) == 4; {
	case single && add:
		addTaps32Asm((*float32)(out), (*float32)(base), (*Tap[float32])(list), len(taps), groups, at)
	case single:
		setTaps32Asm((*float32)(out), (*float32)(base), (*Tap[float32])(list), len(taps), groups, at)
	case add:
		addTaps64Asm((*float64)(out), (*float64)(base), (*Tap[float64])(list), len(taps), groups, at)
	default:
		setTaps64Asm((*float64)(out), (*float64)(base), (*Tap[float64])(list), len(taps), groups, at)
	}
}

//nolint:unconvert // a conversion stops the compiler from fusing
func tapsTwin[V float](dst, in []V, at int, taps []Tap[V]) {
	for _, tap := range taps {
		for k, v := range in[at+tap.Offset:][:len(dst)] {
			dst[k] += V(tap.Weight * v)
		}
	}
}
