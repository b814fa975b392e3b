// Package layers holds the test that keeps the imports of every Go file in the
// repository, whatever its module or build tags, within the two tables of
// docs/architecture.md. The tables are the only copy of the rules.
package layers
