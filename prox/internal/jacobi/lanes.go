package jacobi

import "github.com/proxystep/proxystep/internal/kernel/vector"

const (
	// register is the number of lanes in the widest.
	register = 8
	// maxOrder is the most vectors whose round fits a cpu.Piece. It is a power of
	// two.
	maxOrder = 256
)

func wholeRegisters(n int) int { return (n + register - 1) &^ (register - 1) }

// lanes holds vectors side by side, so that a register rotates a pair in each lane.
// Row i has entry i of the even vectors, and then of the odd ones. A round from the
// second vector reads the even ones a lane further on, and nothing is ever shuffled.
type lanes struct {
	data        []float64
	stride, odd int       // where the next row starts, and the odd vectors
	size        int       // of the rows, made an even number by one of zeros
	live        []float64 // ones, and a register of zeros
	turns       []float64
	limits      [3]float64
}

func newLanes(n int) lanes {
	l := lanes{
		live: make([]float64, n/2+register), turns: vector.Aligned(2 * wholeRegisters(n/2)),
		limits: [3]float64{orthogonal(n), quiet, tiny},
	}
	for p := range n / 2 {
		l.live[p] = 1
	}
	l.arrange(n, n)
	l.data = vector.Aligned(l.size + l.odd)
	return l
}

// arrange makes room for count vectors of length n.
func (l *lanes) arrange(count, n int) {
	l.odd = wholeRegisters(count/2) + register
	l.stride = vector.Stride(l.odd + wholeRegisters(count/2))
	l.size = (n + n%2) * l.stride
}
