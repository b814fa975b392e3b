package linalg

import (
	"fmt"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// Gram is the operator BᵀB, which is never formed: memory and the time of a
// product follow the size of B. It beats a [Dense] BᵀB when B has fewer than
// about half as many rows as columns.
type Gram struct {
	b blas64.General
}

// NewGram returns the Gram operator of a copy of b.
func NewGram(b mat.Matrix) (*Gram, error) {
	rows, cols := dims(b)
	if rows < 1 || cols < 1 {
		return nil, fmt.Errorf("linalg: %w: the matrix is empty", ErrSize)
	}
	stride := vector.Stride(cols)
	g := &Gram{blas64.General{Rows: rows, Cols: cols, Stride: stride, Data: vector.Aligned(rows * stride)}}
	if err := g.Update(b); err != nil {
		return nil, err
	}
	return g, nil
}

// Update replaces the values with those of b, which has the same size.
func (g *Gram) Update(b mat.Matrix) error {
	if rows, cols := dims(b); rows != g.b.Rows || cols != g.b.Cols {
		return fmt.Errorf("linalg: %w: the matrix is %dx%d, the operator's %dx%d", ErrSize, rows, cols, g.b.Rows, g.b.Cols)
	}
	if err := checkFinite(b); err != nil {
		return err
	}
	viewer, _ := b.(*mat.Dense)
	for i := range g.b.Rows {
		row := g.b.Data[i*g.b.Stride:][:g.b.Cols]
		if viewer != nil {
			vector.Copy(row, viewer.RawRowView(i))
			continue
		}
		for j := range row {
			row[j] = b.At(i, j)
		}
	}
	return nil
}

// Dim returns the number of columns of B.
func (g *Gram) Dim() int { return g.b.Cols }

// Apply sets dst = BᵀBx.
func (g *Gram) Apply(dst, x []float64) { kernel.Gram(dst, g.b, x) }

// Diagonal sets dst to the diagonal of BᵀB.
func (g *Gram) Diagonal(dst []float64) {
	checkLength(dst, g.Dim())
	vector.Clear(dst)
	row := func(i int) []float64 { return g.b.Data[i*g.b.Stride:][:len(dst)] }
	i := 0
	for ; i+4 <= g.b.Rows; i += 4 {
		r0, r1, r2, r3 := row(i), row(i+1), row(i+2), row(i+3)
		for j := range dst {
			dst[j] += (r0[j]*r0[j] + r1[j]*r1[j]) + (r2[j]*r2[j] + r3[j]*r3[j])
		}
	}
	for ; i < g.b.Rows; i++ {
		for j, v := range row(i) {
			dst[j] += v * v
		}
	}
}
