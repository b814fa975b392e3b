package cpu

// Go cannot preempt assembly, so one long call would hold up every goroutine at
// the next collection. Long work therefore goes in pieces, with a [Yield] between.
const (
	// Piece is the most float64 values that one call may move: half a megabyte,
	// which takes 50 µs at 10 GB/s.
	Piece = 1 << 16
	// Run is the longest pass over vectors, or over 8 rows, that fits a Piece.
	Run = Piece / 8
)

// Below the length Short, portable Go has finished a pass before AVX has loaded its
// masks and added up its lanes.
const Short = 8

// OnYield, which only tests set, sees every Yield.
var OnYield func()

// Yield lets the scheduler stop the goroutine, if it is waiting to. The check is
// in the prologue of any function that is not inlined and may call another.
//
//go:noinline
func Yield() {
	if OnYield != nil {
		OnYield()
	}
}

// A Meter yields between calls that are short, but many.
type Meter int

// Before yields if a call that moves so many values would overfill the piece.
func (m *Meter) Before(values int) {
	if *m += Meter(values); *m > Piece {
		*m = Meter(values)
		Yield()
	}
}

// Runs cuts a pass over n elements into runs, and yields before each.
func Runs(n int, pass func(lo, hi int)) {
	for lo := 0; lo < n; lo += Run {
		Yield()
		pass(lo, lo+min(Run, n-lo))
	}
}
