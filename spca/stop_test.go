package spca_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/spca"
)

// A watch is a context that sees each look at the budget. It is cancelled from the
// look numbered last, if that is positive.
type watch struct {
	context.Context
	looks, last int
	work, most  int // counted since the last look, and between any two
}

var closed = func() chan struct{} { c := make(chan struct{}); close(c); return c }()

func (w *watch) Done() <-chan struct{} {
	if w.looks++; w.Err() != nil {
		return closed
	}
	w.work = 0
	return nil
}

func (w *watch) Err() error {
	if w.last > 0 && w.looks >= w.last {
		return context.Canceled
	}
	return nil
}

func (w *watch) count() {
	w.work++
	w.most = max(w.most, w.work)
}

// stops returns looks from the first to the last, ever further apart.
func stops(t *testing.T, a *spca.Analyzer, data mat.Matrix, growth int) (looks []int) {
	w := &watch{Context: t.Context()}
	problem.Must(a.FitContext(w, data, nil))
	for look := 1; look < w.looks; look += 1 + look/growth {
		looks = append(looks, look)
	}
	return looks
}

func TestAnyStopLeavesATrueResult(t *testing.T) {
	data, growth := thinned(rand.New(rand.NewPCG(1, 2)), 30, 130), 4
	if testing.Short() {
		data, growth = thinned(rand.New(rand.NewPCG(1, 2)), 30, 40), 1
	}
	c := covarianceOf(data, true)
	for _, o := range []spca.Options{{}, {L1: 0.7}, {Nonzeros: 4}, {L1: 0.7, NonNegative: true}, {Nonzeros: 4, NonNegative: true}, {Nonzeros: 4, Orthogonal: true}} {
		if testing.Short() && (o.NonNegative || o.Orthogonal) {
			break
		}
		for input, covariance := range map[mat.Matrix]bool{data: false, sparseOf(data): false, c: true} {
			o.Components, o.Standardize, o.Covariance = 3, true, covariance
			if covariance {
				input = covarianceOf(data, false)
			}
			a := problem.Must(spca.New(o))
			for _, last := range stops(t, a, input, growth) {
				r := problem.Must(a.FitContext(&watch{Context: t.Context(), last: last}, input, nil))
				if r.Status != pgs.Canceled {
					t.Fatalf("%+v, %T: cancelled at look %d, but %v", o, input, last, r.Status)
				} else if r.Total > 0 {
					checkResult(t, o, c, r)
				}
			}
		}
	}
}

// Kernels yield before each run of a long vector, which counts it.
func TestWorkBetweenLooks(t *testing.T) {
	if testing.Short() || cpu.Level() == "generic" || cpu.OpenBLAS {
		t.Skip("slow, or no pieces")
	}
	data := samples(rand.New(rand.NewPCG(1, 2)), 48, 3*cpu.Run)
	const allowed = 2*48*3 + 64 // a product passes over the table twice, and over a few vectors
	w := new(watch)
	cpu.OnYield = func() { w.count() }
	defer func() { cpu.OnYield = nil }()
	for _, o := range kinds {
		o.Components = 3
		a := problem.Must(spca.New(o))
		for _, last := range stops(t, a, data, 1) {
			w = &watch{Context: t.Context(), last: last}
			problem.Must(a.FitContext(w, data, nil))
			if w.most > allowed {
				t.Errorf("%+v, cancelled at look %d: %d runs of work unchecked, of %d allowed", o, last, w.most, allowed)
			}
		}
	}
}

// A hidden is a matrix that counts the entries read.
type hidden struct {
	mat.Matrix
	w *watch
}

func (h hidden) At(i, j int) float64 {
	h.w.count()
	return h.Matrix.At(i, j)
}

func TestStopWhileReading(t *testing.T) {
	w := &watch{Context: t.Context(), last: 2}
	r := problem.Must(problem.Must(spca.New(kinds[1])).FitContext(w, hidden{mat.NewDense(1000, 300, nil), w}, nil))
	if w.most > 70_000 || r.Status != pgs.Canceled || r.Total != 0 || r.Loadings[1][1] != 1 || r.Scales[5] != 1 {
		t.Errorf("read %d entries unchecked; status %v, total %v", w.most, r.Status, r.Total)
	}
}
