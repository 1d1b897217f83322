module github.com/saddle/saddle/bench/peers/bowman

go 1.26.0

require (
	github.com/james-bowman/sparse v0.0.0-20210729090128-1e6c7dd483e9
	gonum.org/v1/gonum v0.17.0
)
