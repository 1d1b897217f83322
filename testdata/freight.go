//go:build ignore

// Freight writes the model of the README's first command: ship from 60 depots to 200 shops at the
// least cost. Run it with go run testdata/freight.go | gzip -9n > testdata/freight.lp.gz
package main

import (
	"fmt"
	"math/rand/v2"
)

const depots, shops = 60, 200

func main() {
	source := rand.NewPCG(1, 1)
	draw := func(n uint64) int { return int(source.Uint64() % n) }
	var places [depots + shops][2]int
	for k := range places {
		places[k] = [2]int{draw(100), draw(100)}
	}
	fmt.Println("Minimize\n cost:")
	for d := range depots {
		for s := range shops {
			x, y := places[d][0]-places[depots+s][0], places[d][1]-places[depots+s][1]
			fmt.Printf(" + %d d%d_s%d\n", 1+max(x, -x)+max(y, -y), d, s)
		}
	}
	fmt.Println("Subject To")
	for d := range depots {
		fmt.Printf(" stock%d:", d)
		for s := range shops {
			fmt.Printf(" + d%d_s%d", d, s)
		}
		fmt.Println(" <=", 70+draw(100))
	}
	for s := range shops {
		fmt.Printf(" need%d:", s)
		for d := range depots {
			fmt.Printf(" + d%d_s%d", d, s)
		}
		fmt.Println(" >=", 10+draw(45))
	}
	fmt.Println("End")
}
