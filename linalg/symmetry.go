package linalg

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

const lostBesidePeak = 1e-14

// checkPair reports an error unless the entries (i, j) and (j, i), lower and
// upper, differ by rounding only. That is nine digits of agreement relative to
// the pair itself or to its diagonal entries, or a difference that is lost
// beside peak, the greatest magnitude in the matrix.
func checkPair(i, j int, lower, upper, aii, ajj, peak float64) error {
	local := max(math.Abs(lower), math.Abs(upper), math.Sqrt(math.Abs(aii))*math.Sqrt(math.Abs(ajj)))
	if math.Abs(lower-upper) <= max(1e-9*local, lostBesidePeak*peak) {
		return nil
	}
	return fmt.Errorf("linalg: %w: entry (%d, %d) is %v but entry (%d, %d) is %v",
		ErrAsymmetric, j, i, upper, i, j, lower)
}

func checkSymmetry(a mat.Matrix) error {
	n, _ := a.Dims()
	var peak float64
	for i := range n {
		for j := range n {
			peak = max(peak, math.Abs(a.At(i, j)))
		}
	}
	for i := range n {
		for j := range i {
			if lower, upper := a.At(i, j), a.At(j, i); lower != upper {
				if err := checkPair(i, j, lower, upper, a.At(i, i), a.At(j, j), peak); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
