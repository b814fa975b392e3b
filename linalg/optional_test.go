package linalg_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/linalg"
)

func TestDiagonal(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, n := range []int{1, 9, 16, 21, 70} {
		b := problem.Symmetric(rng, n, 0.15)
		var a mat.SymDense
		a.SymOuterK(1, b)
		for name, op := range map[string]interface{ Diagonal([]float64) }{
			"Dense": problem.Must(linalg.NewDense(&a)), "Packed": problem.Must(linalg.NewPacked(&a)),
			"Sparse": problem.Must(linalg.NewSparse(problem.CSR(&a))), "Gram": problem.Must(linalg.NewGram(b)),
		} {
			got := slices.Repeat([]float64{math.NaN()}, n)
			op.Diagonal(got)
			for i, v := range got {
				if !(math.Abs(v-a.At(i, i)) < 1e-13) {
					t.Fatalf("%s, n=%d: entry %d is %v, want %v", name, n, i, v, a.At(i, i))
				}
			}
		}
	}
}

func TestDoNonZeroVisitsEveryStoredEntry(t *testing.T) {
	var got [][3]float64
	var a mat.NonZeroDoer = problem.Must(linalg.NewSparse([]int{0, 2, 2, 4}, []int{0, 2, 0, 2}, []float64{0, 5, 5, 7}))
	a.DoNonZero(func(i, j int, v float64) { got = append(got, [3]float64{float64(i), float64(j), v}) })
	if want := [][3]float64{{0, 0, 0}, {0, 2, 5}, {2, 0, 5}, {2, 2, 7}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// scaled is a user's operator, which only a preconditioner lets converge in time.
type scaled []float64

func (s scaled) Dim() int               { return len(s) }
func (s scaled) Apply(dst, x []float64) { floats.MulTo(dst, s, x) }
func (s scaled) Diagonal(dst []float64) { copy(dst, s) }

func TestExtremalTakesOnlyAnOperatorsOwnDiagonal(t *testing.T) {
	a := scaled(floats.LogSpan(make([]float64, 600), 1, 1e9))
	for _, c := range []struct {
		a    linalg.Operator
		want error
	}{{a, nil}, {struct{ scaled }{a}, linalg.ErrNoConvergence}} {
		e := linalg.NewExtremal(linalg.Negate(c.a))
		e.Stop = func(iterations int) bool { return iterations == 500 }
		if _, err := e.Greatest(make([]float64, len(a))); !errors.Is(err, c.want) {
			t.Errorf("%T: got %v, want %v", c.a, err, c.want)
		}
	}
}
