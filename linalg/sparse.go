package linalg

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/proxystep/proxystep/kernel"
)

// Sparse is a symmetric matrix in compressed sparse rows, 12 bytes a nonzero.
// When x is mostly zero, a product reads only the rows that x selects.
type Sparse struct {
	start []int
	col   []uint32
	val   []float64
}

// NewSparse returns a copy of the matrix whose row i has the values
// val[start[i]:start[i+1]] in the columns col[start[i]:start[i+1]]. Columns
// rise within a row. Both triangles are given, and agree up to rounding; the
// lower is used.
func NewSparse(start, col []int, val []float64) (*Sparse, error) {
	if err := checkPattern(start, col); err != nil {
		return nil, err
	}
	s := &Sparse{slices.Clone(start), make([]uint32, len(col)), make([]float64, len(col))}
	for k, j := range col {
		s.col[k] = uint32(j)
	}
	if err := s.Update(val); err != nil {
		return nil, err
	}
	return s, nil
}

func checkPattern(start, col []int) error {
	n := len(start) - 1
	switch {
	case n < 1:
		return fmt.Errorf("linalg: %w: the matrix is empty", ErrSize)
	case uint64(n) > math.MaxUint32:
		return fmt.Errorf("linalg: %w: order %d is past 32-bit column numbers", ErrSize, n)
	case start[0] != 0 || start[n] != len(col) || !slices.IsSorted(start):
		return fmt.Errorf("linalg: %w: row starts must rise from 0 to the number of entries, %d", ErrSize, len(col))
	}
	for i := range n {
		last := -1
		for _, j := range col[start[i]:start[i+1]] {
			if j < 0 || j >= n {
				return fmt.Errorf("linalg: %w: entry (%d, %d) is outside a matrix of order %d", ErrSize, i, j, n)
			}
			if j <= last {
				return fmt.Errorf("linalg: %w: in row %d, column %d follows column %d", ErrSize, i, j, last)
			}
			last = j
		}
	}
	return nil
}

// Update replaces the values. Their places stay as given to [NewSparse].
func (s *Sparse) Update(val []float64) error {
	if len(val) != len(s.val) {
		return fmt.Errorf("linalg: %w: %d values for %d entries", ErrSize, len(val), len(s.val))
	}
	if k := firstNotFinite(val); k >= 0 {
		next, _ := slices.BinarySearch(s.start, k+1)
		return notFinite(next-1, int(s.col[k]), val[k])
	}
	exact, err := s.checkSymmetry(val)
	if err != nil {
		return err
	}
	copy(s.val, val)
	for i := 0; i < s.Dim() && !exact; i++ {
		for k := s.start[i]; k < s.start[i+1]; k++ {
			if j := int(s.col[k]); j > i || s.find(j, i) < 0 {
				s.val[k] = s.at(val, j, i)
			}
		}
	}
	return nil
}

// checkSymmetry also reports whether the two triangles are equal to the bit.
func (s *Sparse) checkSymmetry(val []float64) (exact bool, err error) {
	var peak float64
	for _, v := range val {
		peak = max(peak, math.Abs(v))
	}
	exact = true
	for i := range s.Dim() {
		for k := s.start[i]; k < s.start[i+1]; k++ {
			j := int(s.col[k])
			if mirror := s.at(val, j, i); mirror != val[k] {
				exact = false
				if err := checkPair(j, i, mirror, val[k], s.at(val, i, i), s.at(val, j, j), peak); err != nil {
					return false, err
				}
			}
		}
	}
	return exact, nil
}

// find returns the position of entry (i, j), or -1.
func (s *Sparse) find(i, j int) int {
	if k, ok := slices.BinarySearch(s.col[s.start[i]:s.start[i+1]], uint32(j)); ok {
		return s.start[i] + k
	}
	return -1
}

func (s *Sparse) at(val []float64, i, j int) float64 {
	if k := s.find(i, j); k >= 0 {
		return val[k]
	}
	return 0
}

// Dim returns the order of the matrix.
func (s *Sparse) Dim() int { return max(len(s.start)-1, 0) }

// Apply sets dst = Ax.
func (s *Sparse) Apply(dst, x []float64) {
	checkLength(dst, s.Dim())
	checkLength(x, s.Dim())
	if !mostlyZero(x) {
		sparseDots(dst, s.start[1:], s.col, s.val, x)
		return
	}
	clear(dst)
	for first := 0; first < len(x); first += 64 {
		for set := kernel.Support(x[first:]); set != 0; set &= set - 1 {
			i := first + bits.TrailingZeros64(set)
			lo, hi := s.start[i], s.start[i+1]
			sparseAxpy(dst, x[i], s.col[lo:hi], s.val[lo:hi])
		}
	}
}

// sparseDots sets dst[i] to x times row i, whose entries end at end[i].
func sparseDots(dst []float64, end []int, col []uint32, val, x []float64) {
	val, k := val[:len(col)], 0
	for i, stop := range end[:len(dst)] {
		var even, odd float64
		for ; k+4 <= stop; k += 4 {
			c, v := (*[4]uint32)(col[k:]), (*[4]float64)(val[k:])
			even += v[0]*x[c[0]] + v[2]*x[c[2]]
			odd += v[1]*x[c[1]] + v[3]*x[c[3]]
		}
		for ; k < stop; k++ {
			even += val[k] * x[col[k]]
		}
		dst[i] = even + odd
	}
}

func sparseAxpy(dst []float64, a float64, col []uint32, val []float64) {
	val = val[:len(col)]
	for k, j := range col {
		dst[j] += a * val[k]
	}
}

// Diagonal sets dst to the diagonal of the matrix.
func (s *Sparse) Diagonal(dst []float64) {
	checkLength(dst, s.Dim())
	for i := range dst {
		dst[i] = s.at(s.val, i, i)
	}
}

// DoNonZero calls fn for every stored entry of both triangles, even if it is zero:
// row by row, and with rising columns in each.
func (s *Sparse) DoNonZero(fn func(i, j int, v float64)) {
	for i := range s.Dim() {
		for k := s.start[i]; k < s.start[i+1]; k++ {
			fn(i, int(s.col[k]), s.val[k])
		}
	}
}
