// Package ransac finds the matches that share a fundamental matrix, among others
// that do not.
//
// It draws seven matches at a time, favouring those whose neighbours in one image
// are their neighbours in the other. A promising matrix is optimised locally
// under Tukey's loss of the Sampson distance. If most of the winner's inliers lie
// on one plane, the epipole is sought again from the matches off that plane.
//
// The mistakes of real descriptors are not independent. They repeat points, so each
// point counts once. They crowd, so chance is measured on the matches themselves.
// They line up on a plane, so a little parallax proves nothing.
package ransac
