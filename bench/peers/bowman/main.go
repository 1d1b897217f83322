// Bowman times the product of github.com/james-bowman/sparse. It is a module of
// its own, so that users' builds never meet that one. See bench/compare/peer.go
// for the protocol.
package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
)

func read[T int64 | float64](r io.Reader, count int) []T {
	items := make([]T, count)
	if err := binary.Read(r, binary.LittleEndian, items); err != nil {
		log.Fatal(err)
	}
	return items
}

func readInts(r io.Reader, count int) []int {
	ints := make([]int, count)
	for k, v := range read[int64](r, count) {
		ints[k] = int(v)
	}
	return ints
}

func main() {
	content, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	r := bytes.NewReader(content)
	size := readInts(r, 3)
	rows, cols, nonzeros := size[0], size[1], size[2]
	a := sparse.NewCSR(rows, cols, readInts(r, rows+1), readInts(r, nonzeros), read[float64](r, nonzeros))
	x, y := read[float64](r, cols), make([]float64, rows)
	for {
		var repeats int
		if _, err := fmt.Scan(&repeats); err != nil {
			return
		}
		a.MulVecTo(y, false, x)
		began := time.Now()
		for range repeats {
			clear(y) // MulVecTo adds
			a.MulVecTo(y, false, x)
		}
		fmt.Println(time.Since(began).Seconds()/float64(repeats), floats.Norm(y, 2))
	}
}
