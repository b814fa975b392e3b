package pgs

// resumeAlpha is where Nesterov's sequence resumes after a restart: the momentum
// is dropped for one step, but need not build up again from nothing.
const resumeAlpha = 4

// auto is the default method: Algorithm 3's A-PGS with four changes. A trial that
// goes uphill or turns back restarts the momentum. The step grows until a trial
// fails. Where h is linear, conjugate gradients take over. And where all that is
// slow, or ends too soon to be believed, Newton's method does.
type auto struct {
	momentum  momentum
	conjugate conjugate
	pace      pace
	newton    newton
}

// run descends from the iterate. given says that nothing has broken its symmetries.
func (a *auto) run(w *walk, form quadraticForm, given bool) error {
	y, proxy, m := w.x, w.firstProxy(), &a.momentum
	m.alpha, w.nudge = 1, given
	a.conjugate.begin(form)
	a.pace.begin(w, 1)
	a.newton.begin()
	for {
		converged, err := autoStep(w, y, &proxy)
		if err != nil {
			return err
		}
		settled := a.conjugate.settled(w, y)
		uphill := y != w.x && w.rose(0)
		if !uphill {
			w.advance()
		}
		renewed, err := w.g.review(w, m.alpha)
		if err != nil {
			return err
		}
		converged = converged && !uphill && !renewed
		doubted := converged && a.newton.doubts(w)
		if w.nudge = false; !doubted {
			err = w.next(converged)
		}

		last, next := m.advance()
		switch {
		case err != nil:
		case doubted || a.pace.due(w):
			y, err = a.handOver(w, doubted)
		case uphill || renewed || !settled && !w.step.forward:
			y, m.alpha = w.x, resumeAlpha
		case settled:
			m.alpha = max(next, resumeAlpha)
			y, err = a.conjugate.run(w, &a.pace, (m.alpha-1)/nextAlpha(m.alpha))
		default:
			y, err = m.extrapolate(w, (1-last)/next)
		}
		if err != nil {
			return err
		}
	}
}

// handOver runs the Newton stage, and returns the point for the next step. Should that
// not end the solve, the first-order stages get their turn before the next run.
func (a *auto) handOver(w *walk, critical bool) (*point, error) {
	before := w.result.Work
	confirmed, err := a.newton.run(w, critical, a.pace.left(w)/2)
	if confirmed && err == nil {
		return nil, w.next(true)
	}
	a.momentum.alpha = resumeAlpha
	a.pace.begin(w, max(4<<min(2*a.newton.runs, 24), a.pace.owed(w.result.Work-before)))
	return w.x, err
}

// autoStep takes the step from y, and leaves in proxy the one to try next.
func autoStep(w *walk, y *point, proxy *float64) (converged bool, err error) {
	if *proxy, err = w.lineSearch(y, *proxy, autoRule); err != nil {
		return false, err
	}
	if converged = w.converged(y); !converged || w.g.steady() || w.reach(y) >= leastReach {
		return converged, nil
	}
	// A general cost can flatten so quickly that the step it leaves behind would
	// move no point at all. Search for the step anew.
	*proxy, err = w.lineSearch(y, w.firstProxy(), coarseRule)
	return w.converged(y), err
}

// autoRule accepts a strain below 2, which ensures descent, with a margin. It
// then lengthens the step, boldly if that met little curvature. Otherwise it aims
// just inside the curvature that was met, but does not waste a trial that fell
// all the same.
func autoRule(w *walk) (accepted bool, factor float64) {
	switch st := &w.step; {
	case st.strain < 0.6:
		return true, 1.5
	case st.strain < 1.3:
		return true, 1.05
	default:
		if factor = 0.9 / st.strain; !w.g.steady() {
			factor = max(factor, deepestCut)
		}
		return w.x.objective()-w.z.objective() > 0.1*st.vv/st.actual, factor
	}
}

// deepestCut bounds the factor for a general cost, whose curvature at the end of
// a long step says little of that nearby.
const deepestCut = 0.01

// coarseRule finds the order of magnitude of the longest step that passes.
func coarseRule(w *walk) (accepted bool, factor float64) {
	if w.step.strain <= 1 {
		return true, 1
	}
	return false, deepestCut
}
