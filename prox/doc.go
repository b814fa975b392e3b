// Package prox holds regularisers h, each with its exact proximal operator
//
//	prox_{t·h}(x) = argmin_z  t·h(z) + ‖z − x‖²/2.
//
// The solver needs h to be convex and positively homogeneous, h(a·x) = a·h(x) for
// a > 0: a norm, a one-sided penalty, or either on a cone, outside which it is
// infinite. [NewNonNegative], [NewSemidefinite] and [NewOrthogonal] make cones.
// Constructors refuse weights that would break this, and copy the slices they are
// given. [Check] tests a [Regularizer] of your own.
//
// Value and Prox never allocate, and the same input gives the same bits. A NaN
// or an infinity in x leaves one in dst. dst may be x but must not overlap it
// partly. Like the kernels, they panic on a slice of the wrong length; the
// solver checks lengths first.
//
// [SortedL1], [TotalVariation], [Orthogonal], the semidefinite cone and a
// [MatrixNorm] with a side longer than 4 hold a workspace: make one for each solver.
// The others may be shared between goroutines while nobody changes their weights,
// and [Blocks], [Scaled] and non-negativity if their parts may.
package prox
