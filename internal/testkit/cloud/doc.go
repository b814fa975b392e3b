// Package cloud simulates pairs of point sets with known correspondences, for
// the tests and benchmarks of correspondence association.
//
// A scene depends only on the state of the generator that made it. Its rows
// are shuffled, so the identity is not the answer. [Scene.Affinity] is the
// slow, obvious twin of the sparse affinity in package match.
package cloud
