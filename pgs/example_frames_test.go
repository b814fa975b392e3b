package pgs_test

import (
	"fmt"
	"log"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
)

// sense writes the covariance of a row of sensors as a source moves along it.
func sense(c *mat.SymDense, source float64) {
	gain := func(i int) float64 { return math.Exp(-math.Pow(float64(i)-source, 2) / 8) }
	for i := range c.SymmetricDim() {
		for j := range i + 1 {
			c.SetSym(i, j, gain(i)*gain(j))
		}
	}
}

// Tracking in a loop with a deadline. Each frame brings new values, starts from
// the last answer, keeps within its budget and allocates nothing.
func Example_frames() {
	const n = 32
	covariance := mat.NewSymDense(n, nil)
	sense(covariance, 5)
	a, err := linalg.NewDense(covariance)
	if err != nil {
		log.Fatal(err)
	}
	h, err := prox.NewL1(0.5)
	if err != nil {
		log.Fatal(err)
	}
	solver, err := pgs.NewQuadratic(linalg.Negate(a), h, pgs.Options{Timeout: 2 * time.Millisecond})
	if err != nil {
		log.Fatal(err)
	}
	x := make([]float64, n)
	if _, err := solver.Solve(x, nil); err != nil {
		log.Fatal(err)
	}

	source := 5.0
	frame := func() {
		source += 0.1
		sense(covariance, source)
		if err := a.Update(covariance); err != nil {
			log.Fatal(err)
		}
		// If the time runs out, x is the best point so far, and the next frame
		// goes on from it.
		if _, err := solver.Solve(x, x); err != nil {
			log.Fatal(err)
		}
	}

	allocations := testing.AllocsPerRun(199, frame)
	fmt.Printf("source at %.0f, found at %d, %v allocations a frame\n", source, slices.Index(x, slices.Max(x)), allocations)
	// Output: source at 25, found at 25, 0 allocations a frame
}

// A warm start stays in its own minimum, even when a stronger source appears
// elsewhere. A second start, the default one, finds that in the same frame.
func Example_jump() {
	const n = 32
	weak, strong := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	sense(weak, 5)
	sense(strong, 25)
	strong.ScaleSym(2, strong)
	strong.AddSym(strong, weak)
	for starts := 1; starts <= 2; starts++ {
		a, _ := linalg.NewDense(weak)
		h, _ := prox.NewL1(0.5)
		solver, _ := pgs.NewQuadratic(linalg.Negate(a), h, pgs.Options{Starts: starts})
		x := make([]float64, n)
		if _, err := solver.Solve(x, nil); err != nil {
			log.Fatal(err)
		}
		if err := a.Update(strong); err != nil {
			log.Fatal(err)
		}
		if _, err := solver.Solve(x, x); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("Starts %d: found at %d\n", starts, slices.Index(x, slices.Max(x)))
	}
	// Output:
	// Starts 1: found at 5
	// Starts 2: found at 25
}
