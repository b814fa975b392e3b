package incremental

import (
	"github.com/proxystep/proxystep/vision/internal/form"
	"github.com/proxystep/proxystep/vision/selfcal/internal/geom"
)

// A match is the images of one point in two views.
type match struct{ from, to [2]float64 }

// moments returns the form whose value at F is the sum of (yᵀFx)² over some matches.
func (b *builder) moments(matches []match, items []int) *form.Sym {
	a := &b.form
	*a = form.Sym{}
	for _, k := range items {
		x, y := &matches[k].from, &matches[k].to
		a.AddOuter(a, 1, &form.Vec{y[0] * x[0], y[0] * x[1], y[0], y[1] * x[0], y[1] * x[1], y[1], x[0], x[1], 1})
		if b.Budget.Spend(128) {
			break
		}
	}
	b.Budget.Spend(4096) // for its least eigenvector
	return a
}

// epipolar returns the problem of the F with yᵀFx = 0, under Sampson's distance.
func (b *builder) epipolar(matches []match) *problem {
	return &problem{
		items: len(matches), sample: pairSample,
		solve: func(items []int, _ *model) (m model) {
			*(*form.Vec)(m[:]) = b.moments(matches, items).Least()
			return m
		},
		distance2: func(f *model, k int) float64 {
			return f.sampson2(matches[k].from, matches[k].to)
		},
	}
}

// homography returns the problem of the H with y ∝ Hx. Sampson's distance is
// rᵀ(I + JJᵀ)⁻¹r, for the residual r in the second image and its derivative J.
func (b *builder) homography(matches []match) *problem {
	return &problem{
		items: len(matches), sample: 4,
		solve: func(items []int, _ *model) (m model) {
			*(*form.Vec)(m[:]), _ = b.moments(matches, items).Homography()
			return m
		},
		distance2: func(h *model, k int) float64 {
			x, y := &geom.Vec3{matches[k].from[0], matches[k].from[1], 1}, &matches[k].to
			w := 1 / geom.Dot3((*geom.Vec3)(h[6:]), x)
			u, v := w*geom.Dot3((*geom.Vec3)(h[:]), x), w*geom.Dot3((*geom.Vec3)(h[3:]), x)
			du, dv := u-y[0], v-y[1]
			ux, uy, vx, vy := w*(h[0]-u*h[6]), w*(h[1]-u*h[7]), w*(h[3]-v*h[6]), w*(h[4]-v*h[7])
			a, b, c := 1+ux*ux+uy*uy, ux*vx+uy*vy, 1+vx*vx+vy*vy
			return (c*du*du - 2*b*du*dv + a*dv*dv) / (a*c - b*b)
		},
	}
}
