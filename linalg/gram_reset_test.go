package linalg_test

import (
	"slices"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/alloc"
	"github.com/proxystep/proxystep/linalg"
)

func TestGramReset(t *testing.T) {
	var g linalg.Gram
	g.Reset(5, 30)
	got, x := make([]float64, 2), []float64{1, -2}
	allocs := alloc.Count(func() {
		b := g.Reset(2, 2)
		copy(b.Data, []float64{1, 2})
		copy(b.Data[b.Stride:], []float64{3, 4})
		g.Apply(got, x)
	})
	if want := []float64{-18, -26}; allocs != 0 || !slices.Equal(got, want) {
		t.Errorf("got %v with %v allocations, want %v", got, allocs, want)
	}
}
