// Package form holds vectors of nine entries, which stand for 3×3 matrices row
// by row, and the quadratic forms on them. Nothing in it allocates.
package form
