module github.com/saddle/saddle

go 1.26.0

require (
	github.com/klauspost/compress v1.21.0
	github.com/mmcloughlin/avo v0.6.0
	golang.org/x/sys v0.51.0
	golang.org/x/text v0.23.0
	gonum.org/v1/gonum v0.17.0
)

require (
	golang.org/x/mod v0.44.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.54.0 // indirect
)
