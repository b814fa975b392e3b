package spca

import "fmt"

// deflate removes the component x, given u = Cx/√(xᵀCx), and then the variables
// that are of no more use. Those are the fully explained and, since non-negative
// vectors are orthogonal only if they share no variable, perhaps those of x.
func (a *Analyzer) deflate(x, u []float64) {
	a.c.deflate(a.variances, u)

	// An ordinary component loads even on a variable that is all but explained, so
	// that stays until its rounding error could rival the variances that are left.
	rival, ordinary, disjoint := 0.0, a.ordinary(), a.disjoint()
	for j := 0; j < len(x) && ordinary; j++ {
		if v := a.variances[j]; v > a.floors[j] && v > rival {
			rival = v
		}
	}
	for j, v := range a.variances {
		if v <= a.floors[j] || disjoint && x[j] != 0 {
			if a.variances[j] = 0; a.floors[j] > rival {
				a.c.drop(j)
				a.floors[j] = 0
			}
		}
	}
}

func (a *Analyzer) errNoVariance() error {
	switch wanted := a.options.Components; {
	case a.found == 0:
		return fmt.Errorf("spca: %w: every variable is constant, or too small to square", ErrNoVariance)
	case a.disjoint():
		return fmt.Errorf("spca: %w: orthogonal non-negative components share no variable, and %d of %d leave none that varies; make them sparser", ErrNoVariance, a.found, wanted)
	default:
		return fmt.Errorf("spca: %w: the data have rank %d, too low for %d components", ErrNoVariance, a.found, wanted)
	}
}
