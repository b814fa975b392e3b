// Package twoview supplies tests, benchmarks and figures with point matches
// between two images: simulated ones, which depend only on the random source,
// and the public ones. It shares no code with the estimators that it tests.
package twoview
