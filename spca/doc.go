// Package spca finds sparse principal components: directions of great variance
// that use few variables.
//
// With a covariance C, a component is a unit vector x that either minimises
// −xᵀCx + W·‖x‖₁ for a weight W, or has the most variance xᵀCx that the search
// finds among vectors with K nonzeros. Neither problem is convex, and the
// answers are local optima. With no W and no K they are the ordinary principal
// components. Loadings may also be held non-negative, or orthogonal.
//
// Given samples, C is never formed, so memory and the time of an iteration
// follow the size of the table, or the entries of a [Sparse] one.
//
// Each further component is found after regressing the variables on the scores
// of those before, which is deflation by the Schur complement. Its explained
// variance is thus adjusted, as Zou, Hastie and Tibshirani define it: what
// correlated components share is counted once.
package spca
