package spca

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/cpu"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/spca/internal/columns"
)

// A gram is the covariance BᵀB, with B at hand.
type gram struct {
	linalg.Gram
	b blas64.General
}

func (g *gram) size() int { return g.b.Rows * g.b.Cols }

// A factor is the covariance of dense samples. B holds them centred and scaled,
// and is deflated in place, which keeps twice the digits of a variance that is
// nearly explained.
type factor struct {
	gram
	part        gram
	y           []float64 // over the samples
	last        []float64 // the scores of the last image
	sums, zeros []float64 // over the variables
	support     []int

	panels  columns.Panels
	current bool // whether panels holds B as it is now
}

func (f *factor) resize(m, n int) {
	f.b, f.current = f.Reset(m, n), false
	resizeAll(m, &f.y, &f.last)
	resizeAll(n, &f.sums, &f.zeros)
	resizeIndices(n/16, &f.support)
}

func (f *factor) image(dst, x []float64) float64 {
	f.scores(f.last, x)
	kernel.SumRows(dst, f.b, f.last)
	return kernel.Dot(f.last, f.last)
}

// scores sets y = Bx.
func (f *factor) scores(y, x []float64) {
	if nonzeros(x) <= len(x)/16 {
		support := supportOf(f.support[:0], x)
		gather(f.sums, x, support)
		f.sparseScores(y, support, f.sums)
		return
	}
	for i := range y {
		y[i] = kernel.Dot(row(f.b, i), x)
	}
}

func (f *factor) sparseScores(y []float64, support []int, weights []float64) {
	for i := range y {
		sum, values := 0.0, row(f.b, i)
		for at, j := range support {
			sum += weights[at] * values[j]
		}
		y[i] = sum
	}
}

func (f *factor) combine(dst []float64, support []int, weights []float64) {
	if f.sparseScores(f.y, support, weights); f.current && f.singlePays() {
		f.panels.SumRows(dst, f.y)
	} else {
		kernel.SumRows(dst, f.b, f.y)
	}
}

// singlePays reports whether a pass over the panels is quicker than one over B.
func (f *factor) singlePays() bool { return cpu.AVX2 && f.b.Rows <= columns.Band }

func (f *factor) restrict(support []int) operator {
	f.part.b = f.part.Reset(f.b.Rows, len(support))
	for i := range f.b.Rows {
		gather(row(f.part.b, i), row(f.b, i), support)
	}
	return &f.part
}

func (f *factor) deflate(variances, u []float64) {
	f.current = false
	vector.Normalize(f.last)
	vector.Clear(variances)
	vector.Clear(f.sums)
	for i, score := range f.last {
		values := row(f.b, i)
		kernel.Axpy(values, -score, u)
		columns.AddMoments(f.sums, variances, values, f.zeros)
	}
}

func (f *factor) drop(j int) {
	for i := range f.b.Rows {
		f.b.Data[i*f.b.Stride+j] = 0
	}
}

// single brings the panels up to date, and reports whether there was time.
func (f *factor) single(variances []float64, time *budget.Budget) bool {
	f.current = f.current || f.panels.Load(f.b, math.Sqrt(vector.MaxAbs(variances)), time)
	return f.current
}

// excess forms a panel's columns of C in single precision, at the speed of
// arithmetic and not of memory. A narrow table would be mostly padding.
func (f *factor) excess(b *batch) bool {
	return f.b.Cols > columns.Width && f.single(b.variances, b.time) &&
		f.panels.Excess(b.excess, b.levels, b.first, b.unit, b.time)
}
