package prox_test

import (
	"errors"
	"math"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/prox"
)

func errOf[T prox.Regularizer](_ T, err error) error { return err }

func expectAll(t *testing.T, want error, errs ...error) {
	t.Helper()
	for k, err := range errs {
		if !errors.Is(err, want) {
			t.Errorf("case %d: got %v, want %v", k, err, want)
		}
	}
}

func TestRefusesWeightsThatBreakConvexity(t *testing.T) {
	s, labels := prox.Rect(2, 3), []int{0, 1}
	for _, w := range []float64{-1e-300, math.NaN(), math.Inf(1)} {
		pair := []float64{1, w}
		expectAll(t, prox.ErrWeight,
			errOf(prox.NewL1(w)), errOf(prox.NewWeightedL1(pair)), errOf(prox.NewLInf(w)), errOf(prox.NewSortedL1(pair)),
			errOf(prox.NewGroup(labels, pair)), errOf(prox.NewSparseGroup(labels, repeat(1, 2), w)),
			errOf(prox.NewTotalVariation(2, w)), errOf(prox.NewTotalVariationL1(2, 1, w)),
			errOf(prox.NewNuclear(s, w)), errOf(prox.NewSpectral(s, w)), errOf(prox.NewNuclearSpectral(s, 1, w)),
			errOf(prox.NewKyFan(s, 1, w)), errOf(prox.NewSortedNuclear(s, pair)),
			errOf(prox.NewScaled(problem.Must(prox.NewL1(1)), w)),
		)
	}
	rising := []float64{1, 2}
	expectAll(t, prox.ErrWeight, errOf(prox.NewSortedL1(rising)), errOf(prox.NewSortedNuclear(s, rising)))
}

func TestRefusesNilPointers(t *testing.T) {
	var h *prox.L1
	expectAll(t, prox.ErrAssumption, errOf(prox.NewScaled(h, 1)), errOf(prox.NewBlocks(prox.Block{Len: 1, H: h})), prox.Check(h, 1))
}

func TestRefusesSizes(t *testing.T) {
	s, one := prox.Rect(2, 3), []float64{1}
	nuclear := problem.Must(prox.NewNuclear(s, 1))
	expectAll(t, linalg.ErrSize,
		errOf(prox.NewWeightedL1(nil)), errOf(prox.NewSortedL1(nil)),
		errOf(prox.NewGroup(nil, one)), errOf(prox.NewGroup([]int{1}, one)), errOf(prox.NewGroup([]int{-1}, one)),
		errOf(prox.NewTotalVariation(0, 1)), errOf(prox.NewTotalVariation(math.MaxInt, 1)),
		errOf(prox.NewNuclear(prox.Shape{}, 1)), errOf(prox.NewNuclear(prox.Sym(-2), 1)), errOf(prox.NewNuclear(prox.Rect(math.MaxInt, 2), 1)),
		errOf(prox.NewKyFan(s, 0, 1)), errOf(prox.NewKyFan(s, 3, 1)), errOf(prox.NewSortedNuclear(s, one)),
		errOf(prox.NewBlocks()), errOf(prox.NewBlocks(prox.Block{})), errOf(prox.NewBlocks(prox.Block{Len: 5, H: nuclear})),
		errOf(prox.NewBlocks(prox.Block{Len: 5, H: problem.Must(prox.NewScaled(nuclear, 2))})),
	)
}

func TestSettersAreWholeOrNothing(t *testing.T) {
	ones := repeat(1, 2)
	l1, weighted, sorted := problem.Must(prox.NewL1(1)), problem.Must(prox.NewWeightedL1(ones)), problem.Must(prox.NewSortedL1(ones))
	matrix, scaled := problem.Must(prox.NewSortedNuclear(prox.Rect(2, 2), ones)), problem.Must(prox.NewScaled(problem.Must(prox.NewL1(1)), 1))
	clear(ones) // the constructors have copied it
	for k, c := range []struct {
		h   prox.Regularizer
		x   []float64
		set func(w []float64) error
	}{
		{l1, []float64{3, -4}, func(w []float64) error { return l1.SetWeight(w[1]) }},
		{scaled, []float64{3, -4}, func(w []float64) error { return scaled.SetFactor(w[1]) }},
		{weighted, []float64{3, -4}, weighted.SetWeights},
		{sorted, []float64{3, -4}, sorted.SetWeights},
		{matrix, []float64{3, 0, 0, -4}, matrix.SetWeights},
	} {
		if err := c.set([]float64{5, -1}); !errors.Is(err, prox.ErrWeight) || c.h.Value(c.x) != 7 {
			t.Errorf("case %d, bad weight: error %v, h = %v, want 7", k, err, c.h.Value(c.x))
		}
		if err := c.set([]float64{2, 2}); err != nil || c.h.Value(c.x) != 14 {
			t.Errorf("case %d: error %v, h = %v, want 14", k, err, c.h.Value(c.x))
		}
	}
}
