package prox_test

import (
	"fmt"
	"log"

	"github.com/proxystep/proxystep/prox"
)

func ExampleNewL1() {
	h, err := prox.NewL1(0.5)
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{3, 0.5, -2}
	value := h.Prox(x, x, 2) // in place, with t = 2
	fmt.Println(x, value)
	// Output: [2 0 -1] 1.5
}

func ExampleNewNuclear() {
	h, err := prox.NewNuclear(prox.Rect(2, 2), 1)
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{2, 1, 1, 2} // the singular values are 3 and 1
	h.Prox(x, x, 1)
	fmt.Printf("%.3f\n", x)
	// Output: [1.000 1.000 1.000 1.000]
}

func ExampleNewGroup() {
	h, err := prox.NewGroup([]int{0, 0, 1, 1}, []float64{2.5, 2.5})
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{3, 4, 1, -2}
	h.Prox(x, x, 1)
	fmt.Println(x)
	// Output: [1.5 2 0 0]
}

func ExampleNewTotalVariation() {
	h, err := prox.NewTotalVariation(4, 1)
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{1, 0, 5, 4}
	h.Prox(x, x, 1)
	fmt.Println(x)
	// Output: [1 1 4 4]
}

func ExampleNewBlocks() {
	lowRank, _ := prox.NewNuclear(prox.Rect(2, 2), 1)
	sparse, _ := prox.NewL1(2)
	h, err := prox.NewBlocks(
		prox.Block{Len: 4, H: lowRank},
		prox.Block{Len: 2, H: sparse},
		prox.Block{Len: 1}, // free
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", h.Value([]float64{2, 1, 1, 2, 1, -1, 100}))
	// Output: 8.000
}
