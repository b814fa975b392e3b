// Package jacobi changes the singular values of a matrix and keeps its singular
// vectors.
//
// Let A be the matrix or its transpose, whichever is wide. Gram-Schmidt with
// pivoting gives A = LQ, and L has the singular values and left vectors of A. Its
// columns are already graded by length, and only as many as the rank. One-sided
// Jacobi rotates pairs of them until all are orthogonal, each pair relative to its
// own lengths; then they are σₖuₖ. With the new values sₖ the result is
// Σ (sₖ/σₖ)·uₖuₖᵀA, so neither Q nor the rotations are kept, and while sₖ ≤ σₖ
// no error is magnified: the result is right to a few ulps of the norm of A.
package jacobi
