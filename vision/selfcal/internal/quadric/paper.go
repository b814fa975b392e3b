package quadric

import (
	"context"
	"fmt"
	"math"

	"github.com/proxystep/proxystep/kernel"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/prox"
	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
)

var (
	errMixedSigns = fmt.Errorf("%w: its eigenvalues differ in sign", ErrIndefinite)
	errLowRank    = fmt.Errorf("%w: it has collapsed to a lower rank", ErrIndefinite)

	// canonical is diag(1, 1, 1, 0), the quadric of a metric frame.
	canonical = packed{0: 1, 4: 1, 7: 1}
)

// A Regularized minimises xᵀAx + h(x) on the sphere, for the A of one Solver.
type Regularized struct {
	solver  *pgs.Solver
	options pgs.Options
}

// NewRegularized returns the solve with h(Q) = nuclear·‖Q‖* + spectral·‖Q‖₂.
func (s *Solver) NewRegularized(nuclear, spectral float64, o pgs.Options) (*Regularized, error) {
	h, err := prox.NewNuclearSpectral(prox.Sym(4), nuclear, spectral)
	if err != nil {
		return nil, err
	}
	solver, err := pgs.NewQuadratic(&s.a, h, o)
	return &Regularized{solver, o}, err
}

// Paper runs steps 3 and 4 of the paper: it rectifies with a guess at the focal
// length, builds A from cameras of unit norm in that frame, and minimises from
// the canonical quadric. If r is nil it takes the least eigenvector instead.
func (s *Solver) Paper(ctx context.Context, r *Regularized, focal float64) (h geom.Mat4, result pgs.Result, err error) {
	s.build(s.Cameras, focal)
	x, _, err := s.least()
	if err != nil {
		return h, result, err
	}
	if h, _ = round(x); s.spend(512) {
		return h, result, nil
	}
	s.move(&h)
	for i := range s.moved {
		geom.NormalizeCamera(&s.moved[i])
	}
	s.build(s.moved, 0)
	if s.spend(512); r == nil {
		x, _, err = s.least()
	} else {
		// The Frobenius norm bounds ‖A‖, and saves a decomposition.
		r.options.Lipschitz = 2 * math.Sqrt(kernel.Dot(s.a[:], s.a[:]))
		if err = r.solver.SetOptions(r.options); err == nil {
			result, err = r.solver.SolveContext(ctx, x[:], canonical[:])
		}
	}
	if err != nil {
		return h, result, err
	}
	rest, values := round(x)
	geom.Transform(h[:], &rest)
	if math.Abs(values[2]) < negligible {
		err = errLowRank
	} else if values.mixed() {
		err = errMixedSigns
	}
	return h, result, err
}
