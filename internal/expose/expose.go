// Package expose lets the solver reach the checked arrays behind the matrices of
// package sparse, which does not export them.
package expose

import "github.com/saddle/saddle/internal/machine/simd"

// Arrays returns the matrix behind a *sparse.CSR or *sparse.Operator, and nil
// for anything else. Package sparse sets it.
var Arrays func(matrix any) *simd.CSR
