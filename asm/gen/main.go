// Gen writes the assembly of package simd, and the Go code that dispatches to
// it, into the current directory. Run it with go generate ./...
//
// Each kernel is described once, in a file of its own, with the vocabulary of
// package vec. Packages avx2 and neon lower that to their machines.
package main

import (
	"log"
	"os"
	"slices"

	"github.com/saddle/saddle/asm/gen/internal/avx2"
	"github.com/saddle/saddle/asm/gen/internal/neon"
	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// kernels lists the coordinate-wise kernels. Each names a struct in package simd.
var kernels = []kernel{
	descend, ascend, proxStep, halpernPrimal, halpernDual, halpernGrouped,
	sweep, affine, scaled, schur, conjugate, momentum,
	blend, combine, multiply, dot,
	centre, balance, travel, reweigh, favour, restep, rest,
	movement, arrivals, rowResiduals, columnResiduals, rowExcess, columnExcess, ray, pull,
}

// A target is a machine with a back end.
type target struct {
	arch, suffix string
	lanes        int
	emit         func([]*vec.Func) ([]byte, error)
}

var targets = []target{
	{"amd64", "AVX2", avx2.Lanes, avx2.Emit},
	{"arm64", "NEON", neon.Lanes, neon.Emit},
}

// funcs describes every assembly function for the target.
func (t target) funcs() []*vec.Func {
	funcs := slices.Concat(products(t), slicedFuncs(t), singleFuncs(t), tileFuncs(t), lineFuncs(t), projections(t), spanFuncs(t), tapFuncs(t),
		passFuncs(t), boundFuncs(t), coneFuncs(t), fringeFuncs(t), []*vec.Func{denseRow(t)})
	for _, k := range kernels {
		for _, v := range k.variants() {
			funcs = append(funcs, k.describe(t, v).Func)
		}
	}
	return funcs
}

// generate returns the content of every generated file, by name.
func generate() (map[string][]byte, error) {
	files := map[string][]byte{}
	var err error
	for _, t := range targets {
		if files["kernels_"+t.arch+".s"], err = t.emit(t.funcs()); err != nil {
			return nil, err
		}
		if files["kernels_"+t.arch+".go"], err = declarations(t); err != nil {
			return nil, err
		}
	}
	if files["kernels_noasm.go"], err = placeholders(); err != nil {
		return nil, err
	}
	files["kernels_dispatch.go"], err = dispatch()
	return files, err
}

func main() {
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
