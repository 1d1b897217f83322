//go:build !unix

package simd_test

func fenced(size int) (memory []byte, free func() error, err error) {
	return make([]byte, size), func() error { return nil }, nil
}
