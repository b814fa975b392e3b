// Package small decomposes 3×3 and 4×4 matrices in closed form: no loop waits
// for convergence, and nothing leaves the stack.
//
// Everything rests on one fact. Of the three eigenvalues of a symmetric 3×3
// matrix, the one farthest from their mean is at least half the spread away
// from the others, so it and its vector are well conditioned, and the cubic
// formula is safe for it. What remains is a plane, and one rotation. The 3×3
// SVD applies this to AᵀA, the 4×4 eigenproblem is a 3×3 SVD in disguise, and
// the 4×4 SVD deflates to a 3×3 one: by three steps on a quartic where the first
// singular value stands apart, and by that eigenproblem where it does not.
//
// Matrices are row-major, values fall, and vector k is row k. Errors are a few
// ulps of the matrix's norm. The routines form eighth powers of their input, so
// it must be finite and pass [InRange]; [Rescale] makes it so. Outputs may be
// the same arrays as inputs.
package small
