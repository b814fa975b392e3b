// Package shrink holds the passes over a vector that the regularisers are made
// of. It follows the conventions of package kernel: each pass has a portable twin,
// dst may be x, and slices that are too short panic.
package shrink
