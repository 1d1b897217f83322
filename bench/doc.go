// Package bench holds the benchmarks of go test -bench. They run on generated
// problems, and also on real LPs where SADDLE_CORPUS is set.
//
// The commands beside it measure saddle against its peers (compare), count the LPs
// that it solves (rates), and reproduce the paper's experiments (paper).
package bench
