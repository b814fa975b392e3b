package incremental

import (
	"cmp"
	"fmt"
)

// leastViews is the fewest views that are of any use.
const leastViews = 3

// growLargest grows one group of views after another, while enough are left to
// make a larger one, and keeps the largest. It fails only if none is of any use.
func (b *builder) growLargest() (failure error) {
	var best pair
	most, left := 0, len(b.state)
	for left > most && (b.Enough == 0 || most < b.Enough) {
		p, err := b.firstPair()
		if failure = cmp.Or(failure, err); err != nil || b.Budget.Spend(0) {
			break
		}
		if failure = cmp.Or(failure, b.grow(p)); b.known > most {
			best, most = p, b.known
		}
		for view, state := range b.state {
			if state == placed && !b.tried[view] {
				b.tried[view], left = true, left-1
			}
		}
	}
	if b.known < most && !b.Budget.Spend(0) {
		b.grow(best) // its failures are known
	}
	if b.known >= leastViews {
		return nil
	}
	return failure
}

// forget returns to the state in which nothing is known.
func (b *builder) forget() {
	for _, track := range b.Tracks {
		track.Drop()
		b.Budget.Spend(2 * len(track))
	}
	clear(b.Cameras)
	clear(b.Points)
	clear(b.state)
	clear(b.support)
	clear(b.active)
	clear(b.wait)
	b.known = 0
}

// checkViews looks for views whose cameras rest on too few of their sightings. With
// Partial it takes them out. It reports whether there were none.
func (b *builder) checkViews() (sound bool, err error) {
	shared, active := make([]int, len(b.state)), make([]int, len(b.state))
	for _, track := range b.All(8) {
		known := 0
		for _, seen := range track {
			if b.Knows(seen.View) {
				known++
			}
		}
		for _, seen := range track {
			if seen.Active {
				active[seen.View]++
			}
			if known > 1 {
				shared[seen.View]++
			}
		}
	}
	for view := range b.state {
		if b.Budget.Spend(1) || !b.Knows(view) || active[view] >= cameraSample && 3*active[view] >= shared[view] {
			continue
		}
		err = cmp.Or(err, fmt.Errorf("%w: only %d of the %d observations in view %d agree with the other views", ErrDisconnected, active[view], shared[view], b.Names[view]))
		b.Cameras[view], b.known = [3][4]float64{}, b.known-1
		for _, own := range b.seen[view] {
			own.Active = false
		}
	}
	if err == nil || !b.Partial || b.known < leastViews {
		return err == nil, err
	}
	b.judge()
	return false, nil
}
