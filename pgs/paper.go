package pgs

import "math"

// paper is Algorithm 3: PGS, A-PGS and AM-PGS.
type paper struct {
	momentum *momentum
	best     keeper // the lowest point that A-PGS has climbed away from
}

// run takes lipschitz as L, or searches for the first step if that is zero.
func (p *paper) run(w *walk, lipschitz float64) (err error) {
	proxyMax := 1 / lipschitz
	if lipschitz == 0 {
		if proxyMax, err = w.searchProxyMax(); err != nil {
			return err
		}
	}
	method, m, best, y := w.options.Method, p.momentum, &p.best, w.x
	m.alpha, best.held = 1, false
	defer func() {
		if w.result.Status != Converged && best.below(w.x) {
			best.restore(w.x)
		}
	}()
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
		if err := w.next(converged); err != nil {
			return err
		}

		if y, err = m.extrapolate(w, beta); err != nil {
			return err
		}
		if y == w.x && beta != 0 {
			m.alpha = 1
		}
		// h(y) matters only to the cap on t′, so it is computed only when
		// its bound by convexity leaves the cap in doubt.
		if y != w.x && proxyMax*3*(math.Abs(w.x.h)+math.Abs(w.z.h)) > 0.7*w.step.cos {
			y.h = finiteOr(w.h.Value(y.x), w.x.h)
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
