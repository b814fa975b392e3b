package pgs

import "math"

// paper is Algorithm 3: PGS, A-PGS and AM-PGS.
type paper struct {
	momentum momentum
	best     bestPoint
}

// run takes lipschitz as L, or searches for the first step if that is zero.
func (p *paper) run(w *walk, lipschitz float64) (err error) {
	proxyMax := 1 / lipschitz
	if lipschitz == 0 {
		if proxyMax, err = w.searchProxyMax(); err != nil {
			return err
		}
	}
	method, m, best, y := w.options.Method, &p.momentum, &p.best, w.x
	m.alpha, best.held = 1, false
	for {
		if _, err := w.lineSearch(y, proxyMax, paperRule); err != nil {
			return err
		}
		if w.options.Step.adaptive() {
			proxyMax = w.step.proxy
		}
		converged := w.converged(y)

		alpha, next := m.advance()
		beta := (1 - alpha) / next
		uphill := w.z.objective() > w.x.objective()
		switch {
		case method == PGS:
			beta = 0
			w.advance()
		case method == AMPGS && uphill:
			beta = alpha / next
		default:
			if uphill {
				best.offer(w.x)
			}
			w.advance()
		}
		if w.finished(converged) {
			if !converged {
				best.restore(w.x)
			}
			return nil
		}

		if y, err = m.extrapolate(w, beta); err != nil {
			return err
		}
		if y == w.x && beta != 0 {
			m.alpha = 1
		}
		// h(y) matters only to the cap on t′, so it is computed only when
		// its bound by convexity leaves the cap in doubt.
		if y != w.x && proxyMax*3*(w.x.h+w.z.h) > 0.7*w.step.cos {
			y.h = w.h.Value(y.x)
		}
	}
}

// paperRule is the test of Algorithm 1.
func paperRule(w *walk) (accepted bool, factor float64) { return w.step.strain <= 1, 0.8 }

// searchProxyMax is Algorithm 2: down by tens to a proxy step that passes the line
// search, then up by twos while it still does.
func (w *walk) searchProxyMax() (float64, error) {
	upper := capProxy(math.Inf(1), w.x)
	if w.x.h == 0 {
		upper = w.firstProxy()
	}
	proxy, found := upper, false
	for range maxTrials {
		if err := w.try(w.x, proxy); err != nil {
			return 0, err
		}
		switch passed := w.step.strain <= 1; {
		case passed && proxy == upper:
			return upper, nil
		case passed:
			proxy, found = min(2*proxy, upper), true
		case found:
			return proxy / 2, nil
		default:
			proxy /= 10
		}
	}
	return 0, errNoDescent
}

// bestPoint keeps the lowest point that A-PGS has climbed away from, for when
// a budget ends the solve on the way up.
type bestPoint struct {
	x    []float64
	g, h float64
	held bool
}

func (b *bestPoint) offer(p *point) {
	if !b.held || p.objective() < b.g+b.h {
		copy(b.x, p.x)
		b.g, b.h, b.held = p.g, p.h, true
	}
}

func (b *bestPoint) restore(p *point) {
	if b.held && b.g+b.h < p.objective() {
		copy(p.x, b.x)
		p.g, p.h = b.g, b.h
	}
}
