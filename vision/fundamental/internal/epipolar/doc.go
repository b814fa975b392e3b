// Package epipolar holds the passes over point matches that two-view geometry
// needs, in AVX-512, AVX2 and portable Go.
//
// Matches are stored by columns. A 3x3 matrix is nine values, row by row, and
// the epipolar constraint is p2' F p1 = 0 with p = (x, y, 1). Destinations must
// not overlap sources. A column that is too short causes a panic.
package epipolar
