package graph

import (
	"github.com/proxystep/proxystep/internal/budget"
	"github.com/proxystep/proxystep/vision/match/internal/affinity"
)

// A pattern says, in a bit each, which entries of a matrix are not zero. Real scans
// fill a sixth of it, and then a row's bits are far quicker to read than its entries.
type pattern struct {
	bits   []uint64
	words  int // in a row
	stride int // words, or zero if each row overwrites the last
}

// entriesPerWord is the density from which a pattern is used.
const entriesPerWord = 4

// reserve makes room for the pattern of some pairs, if it may be used and there is
// surely room for it within limit entries. A word takes the memory of an entry.
func (t *pattern) reserve(b *budget.Budget, p, q []Point, pairs []Pair, limit int) {
	n := len(pairs)
	t.words, t.stride = affinity.Words(n), 0
	size, ample := float64(n)*float64(t.words), float64(n)*float64(n)
	if n > 1<<10 {
		ample = 2 * Forecast(b, p, q, pairs, n)
	}
	if entriesPerWord*size <= ample && size+ample <= float64(limit) {
		t.stride = t.words
	}
	t.bits = Resize(t.bits, max(t.words, n*t.stride))
}

func (t *pattern) row(h int) []uint64 { return t.bits[h*t.stride:][:t.words] }

// patterned reports whether the matrix has a pattern that is worth using.
func (m *Matrix) patterned() bool {
	return m.pattern.stride > 0 && m.Nonzeros/entriesPerWord >= len(m.pattern.bits)
}
