// Package shrink holds the passes over a vector that the regularisers are made
// of. It follows the conventions of package kernel: each pass has a portable twin,
// dst may be x, and slices that are too short panic.
package shrink

// piece is the most entries that one call of assembly takes, since the runtime
// cannot interrupt it: some 20 µs if they come from main memory.
const piece = 1 << 13

// head returns as much of x as one call may take.
func head(x []float64) []float64 { return x[:min(len(x), piece)] }
