package match

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/vision/match/internal/affinity"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
)

// hypothesisBytes is the workspace for each hypothesis: about twenty vectors,
// a row of the affinity less its entries, and two edges of an assignment.
const hypothesisBytes = 400

// build computes the affinity. Its error is ErrTooLarge, or that of ctx. What
// will not fit is nearly always refused before any work, on a sample.
func (m *Matcher) build(ctx context.Context) (err error) {
	n, sampled := float64(len(m.pairs)), m.pairs
	if m.allPairs {
		n, sampled = float64(m.sizeP)*float64(m.sizeQ), nil
	}
	allowed := float64(min(m.options.MaxMemory, math.MaxInt/2))
	room := (allowed - n*hypothesisBytes) / graph.EntryBytes
	if n > math.MaxInt32-affinity.Slack {
		return m.tooLarge(n, 0)
	}
	if n*n > room {
		if nonzeros := graph.Forecast(m.p, m.q, sampled, int(n)); nonzeros > room {
			return m.tooLarge(n, nonzeros)
		}
	}

	if m.allPairs {
		m.pairs = graph.Resize(m.pairs, int(n))
		for h := range m.pairs {
			m.pairs[h] = graph.Pair{I: int32(h / m.sizeQ), J: int32(h % m.sizeQ)}
		}
		err = m.graph.BuildAll(ctx, m.p, m.q, int(room))
	} else {
		err = m.graph.Build(ctx, m.p, m.q, m.pairs, int(room))
	}
	if errors.Is(err, graph.ErrFull) {
		return m.tooLarge(n, float64(m.graph.Nonzeros))
	}
	vector.Resize(&m.diagonal, len(m.prior))
	kernel.Scale(m.diagonal, affinity.Peak, m.prior)
	m.graph.Diagonal = m.diagonal
	return err
}

func (m *Matcher) tooLarge(n, nonzeros float64) error {
	remedy := "fewer candidates"
	if m.allPairs {
		remedy = "candidates in place of all pairs"
	}
	const mib = 1 << 20
	return fmt.Errorf("match: %w: %.0f hypotheses need at least %.1f MiB, and the memory limit is %.1f MiB; give %s, or a smaller sigma",
		ErrTooLarge, n, (n*hypothesisBytes+nonzeros*graph.EntryBytes)/mib, float64(m.options.MaxMemory)/mib, remedy)
}
