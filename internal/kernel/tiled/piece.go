package tiled

import "github.com/proxystep/proxystep/internal/cpu"

// A product goes in pieces: the strips that start at rows from ≤ i < to, and in
// them the tiles that start at columns left ≤ j < right, before any is moved back.
// A kernel is given the data from the piece's first tile on, and clears dst if from
// is zero. A piece has whole strips, or part of one.

// wholeUpTo is the greatest order whose triangle is one piece.
const wholeUpTo = 352

// eachPiece cuts up a matrix of order n whose tiles have the given width into
// pieces of at most so many columns in all, and yields before each. at counts the
// entries of the tiles before it.
func eachPiece(n, width, most int, multiply func(at, from, to, left, right int)) {
	columns := func(i int) int { return i&^(width-1) + width }
	for at, from := 0, 0; from < n; {
		to, total := from+height, columns(from)
		for ; to < n && total+columns(to) <= most; to += height {
			total += columns(to)
		}
		for left := 0; left < total; left += most {
			cpu.Yield()
			multiply(at+left*height, from, to, left, left+most)
		}
		at, from = at+total*height, to
	}
}
