package prox_test

import (
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// The Fiedler vector of a graph minimises xᵀLx, for its Laplacian L, among the unit
// vectors orthogonal to the ones. With an l1 norm it names only the nodes on either
// side of a cut. Each further vector is orthogonal to the earlier ones too.
func ExampleNewOrthogonal() {
	// Three triangles hang on a ring of the nodes 9 to 14.
	const n, count = 15, 3
	laplacian := mat.NewSymDense(n, nil)
	for _, edge := range [][2]int{
		{0, 1}, {1, 2}, {2, 0}, {2, 9},
		{3, 4}, {4, 5}, {5, 3}, {5, 12},
		{6, 7}, {7, 8}, {8, 6}, {8, 10}, {7, 11},
		{9, 10}, {10, 11}, {11, 12}, {12, 13}, {13, 14}, {14, 9},
	} {
		i, j := edge[0], edge[1]
		laplacian.SetSym(i, j, -1)
		laplacian.SetSym(i, i, laplacian.At(i, i)+1)
		laplacian.SetSym(j, j, laplacian.At(j, j)+1)
	}
	a, err := linalg.NewDense(laplacian)
	if err != nil {
		log.Fatal(err)
	}

	l1, _ := prox.NewL1(0.5)
	vectors := [][]float64{slices.Repeat([]float64{1}, n)}
	for range count {
		h, err := prox.NewOrthogonal(vectors, l1)
		if err != nil {
			log.Fatal(err)
		}
		solver, err := pgs.NewQuadratic(a, h, pgs.Options{})
		if err != nil {
			log.Fatal(err)
		}
		x := make([]float64, n)
		result, err := solver.Solve(x, nil)
		if err != nil {
			log.Fatal(err)
		}
		vectors = append(vectors, x)
		fmt.Printf("%s  %.4f\n", signs(x), result.Objective)
	}
	// Output:
	// +++---...+..-..  1.4752
	// ------+++.++...  1.8472
	// ---------+..+++  2.1125
}

func signs(x []float64) string {
	marks := slices.Repeat([]byte{'.'}, len(x))
	for i, v := range x {
		if v > 0 {
			marks[i] = '+'
		} else if v < 0 {
			marks[i] = '-'
		}
	}
	return string(marks)
}

func ExampleNewNonNegative() {
	l1, _ := prox.NewL1(0.5)
	h, err := prox.NewNonNegative(l1)
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{3, 0.5, -2}
	fmt.Println(h.Value(x))
	value := h.Prox(x, x, 2)
	fmt.Println(x, value)
	// Output:
	// +Inf
	// [2 0 0] 1
}
