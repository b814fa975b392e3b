package match

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/api"
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
)

// A set is one of the user's two. Its equal points share a place, and hypotheses
// join places: copies all agree with each other, so apart they would outvote the rest.
type set struct {
	values    []float64 // the coordinates: the caller's during a call, or own
	own       []float64
	dim, size int
	largest   float64 // magnitude

	places  []graph.Point // of the points that hypotheses name
	place   []int32       // of each such point
	last    []int32       // the last point in each place
	before  []int32       // the one before each point in its place, or -1
	repeats int           // the named points that are not first in their place
	table   []int32       // a hash table of places, counted from 1
}

// read checks the rows of a.
func (s *set) read(b *budget.Budget, a mat.Matrix, name string) error {
	if s.size = 0; !api.IsNil(a) {
		s.size, s.dim = a.Dims()
	}
	if s.size < 2 {
		return fmt.Errorf("match: %w: the %s set has fewer than two points", ErrTooFew, name)
	}
	if s.dim != 2 && s.dim != 3 {
		return fmt.Errorf("match: %w: points of the %s set have %d coordinates, not 2 or 3", linalg.ErrSize, name, s.dim)
	}
	if dense, ok := a.(*mat.Dense); ok && dense.RawMatrix().Stride == s.dim {
		s.values = dense.RawMatrix().Data[:s.size*s.dim]
	} else {
		s.own = graph.Resize(s.own, s.size*s.dim)
		s.values = s.own
		for k := 0; k < len(s.own) && !b.Spend(16); k++ {
			s.own[k] = a.At(k/s.dim, k%s.dim)
		}
	}
	s.largest = 0
	for run := range slices.Chunk(s.values, budget.Quantum) {
		if b.Spend(len(run)) {
			return errStopped
		} else if s.largest = max(s.largest, vector.MaxAbs(run)); !vector.Finite(s.largest) {
			k := slices.IndexFunc(s.values, func(x float64) bool { return !vector.Finite(x) })
			return fmt.Errorf("match: %w: point %d of the %s set has the coordinate %v", linalg.ErrNotFinite, k/s.dim, name, s.values[k])
		}
	}
	if slices.Equal(s.values[s.dim:], s.values[:len(s.values)-s.dim]) {
		return fmt.Errorf("match: %w: all points of the %s set coincide", ErrDegenerate, name)
	}
	s.place, s.before = graph.Resize(s.place, s.size), graph.Resize(s.before, s.size)
	clear(s.place)
	return nil
}

func (s *set) point(i int) graph.Point {
	x := s.values[i*s.dim:]
	if s.dim == 2 {
		return graph.Point{x[0], x[1]}
	}
	return graph.Point(x)
}

// name notes, before merge, that a hypothesis names point i.
func (s *set) name(i int) { s.place[i] = 1 }

// merge finds the places of all points, or of those named. There are at most so many.
func (s *set) merge(b *budget.Budget, all bool, most int) {
	s.places, s.last, s.repeats = slices.Grow(s.places[:0], most), slices.Grow(s.last[:0], most), 0
	s.table = graph.Resize(s.table, 2<<bits.Len(uint(most)))
	clear(s.table)
	for i := range s.place {
		if !all && s.place[i] == 0 {
			continue
		} else if b.Spend(64) {
			return
		}
		x := s.point(i)
		slot := s.find(x)
		if *slot == 0 {
			s.places, s.last = append(s.places, x), append(s.last, -1)
			*slot = int32(len(s.places))
		} else {
			s.repeats++
		}
		at := *slot - 1
		s.place[i], s.before[i], s.last[at] = at, s.last[at], int32(i)
	}
}

// find returns the slot of the table that holds x, or the empty one that should.
func (s *set) find(x graph.Point) *int32 {
	var hash uint64
	for _, v := range x {
		high, low := bits.Mul64(hash^math.Float64bits(v+0), 0x9e3779b97f4a7c15) // −0 + 0 is 0
		hash = high ^ low
	}
	for ; ; hash++ {
		if slot := &s.table[hash&uint64(len(s.table)-1)]; *slot == 0 || s.places[*slot-1] == x {
			return slot
		}
	}
}
