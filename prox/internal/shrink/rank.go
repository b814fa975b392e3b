package shrink

import (
	"math"
	"math/bits"
)

const (
	// An entry of an order is an index, with a key above it while it is sorted.
	indexBits = 40
	indexMask = 1<<indexBits - 1

	maxDigit = 11 // bits
	few      = 16 // entries, which are sorted by insertion
)

// A Ranking sorts the entries of vectors by magnitude, in linear time.
type Ranking struct {
	order, spare []uint64
	counts       []int
}

// NewRanking returns a Ranking for vectors of length n.
func NewRanking(n int) Ranking {
	return Ranking{make([]uint64, n), make([]uint64, n), make([]int, 2<<digitFor(n))}
}

// digitFor returns half the bits that tell most of n random numbers apart.
func digitFor(n int) uint { return uint(min((bits.Len(uint(n))+7)/2, maxDigit)) }

// Above returns the indices at which |x[i]| > floor, by falling magnitude: any NaN
// first, and ties in their order in x. They hold until the next call.
func (r *Ranking) Above(x []float64, floor float64) []uint64 {
	order, limit, n := r.order[:len(x)], Magnitude(floor), 0
	for i, v := range x {
		order[n] = uint64(i)
		n += int((limit - Magnitude(v)) >> 63)
	}
	r.sort(order[:n], x)
	return order[:n]
}

// sort is a radix sort by two digits, the first two in which the magnitudes
// differ. Entries that agree in both are then sorted among themselves.
func (r *Ranking) sort(order []uint64, x []float64) {
	if len(order) <= few {
		insertionSort(order, x)
		return
	}
	spare := r.spare[:len(order)]
	least, greatest := uint64(math.MaxUint64), uint64(0)
	for k, i := range order {
		m := Magnitude(x[i])
		spare[k], least, greatest = m, min(least, m), max(greatest, m)
	}
	if least == greatest {
		return
	}

	digit := digitFor(len(order)) & 63
	drop, mask := uint(max(bits.Len64(greatest-least)-2*int(digit), 0))&63, uint64(1)<<digit-1
	clear(r.counts[:2<<digit])
	low, high := r.counts[:1<<digit], r.counts[1<<digit:][:1<<digit]
	for k, m := range spare {
		key := (greatest - m) >> drop
		order[k] |= key << indexBits
		low[key&mask]++
		high[key>>digit]++
	}
	deal(spare, order, low, indexBits)
	deal(order, spare, high, indexBits+digit)

	for k := 0; k < len(order); {
		first, key := k, order[k]>>indexBits
		for ; k < len(order) && order[k]>>indexBits == key; k++ {
			order[k] &= indexMask
		}
		if k-first > 1 {
			r.sort(order[first:k], x)
		}
	}
}

// deal copies src to dst in the order of the digit that starts at the given bit,
// and otherwise as it stands. It uses up the counts of the digit's values.
func deal(dst, src []uint64, counts []int, bit uint) {
	start, mask := 0, uint64(len(counts)-1)
	for d, count := range counts {
		counts[d] = start
		start += count
	}
	for _, entry := range src {
		next := &counts[entry>>(bit&63)&mask]
		dst[*next] = entry
		*next++
	}
}

func insertionSort(order []uint64, x []float64) {
	for k, i := range order {
		for m := Magnitude(x[i]); k > 0 && Magnitude(x[order[k-1]]) < m; k-- {
			order[k] = order[k-1]
		}
		order[k] = i
	}
}
