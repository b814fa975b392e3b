package match

import (
	"cmp"

	"github.com/proxystep/proxystep/vision/match/internal/rigid"
)

const (
	// enough is the margin from which a motion is not put down to chance.
	enough = 1.25
	// several is the same for the weakest of several motions, which have more
	// chances to stand out.
	several = enough * enough
	// maxObjects is how many motions may stand out together.
	maxObjects = 16
)

// A pose is a motion that the search met. Taking hypotheses away only weakens it.
type pose struct {
	motion      rigid.Motion
	support     float64
	significant bool
}

// A verdict says how the best motion stands beside chance.
type verdict struct {
	margin float64 // its support over that of the best motion that is put down to chance
	clear  bool
}

// weighRivals measures chance on the data: by what other motions achieve with
// the hypotheses that the leader leaves.
//
// The leader is clear if it has enough more support than any of them. If none is
// significant, nothing speaks against independent points, and it is also clear if
// no lucky patch can be behind it: its surprise is ample, counted for its
// independent share, or it matches half the points. Otherwise the strongest rival
// may be another object that moves, and the two are tried together against the rest.
func (m *Matcher) weighRivals() (v verdict) {
	if !m.best.significant() || m.stopped() {
		return v
	}
	g := &m.aligner
	defer clear(g.removed)
	m.rivals = append(m.rivals[:0], m.poses...)
	sortWithin(&m.budget, m.rivals, func(a, b pose) int { return cmp.Compare(b.support, a.support) })
	most := 2*len(m.best.members) >= min(m.countP, m.countQ, len(m.pairs))

	// A gate that follows the data finds more surprise by luck, so that counts half.
	object, support := &m.leader, m.leader.support
	surprise := max(m.leader.surprise, m.best.surprise/2) * m.leader.independent
	for objects, need := 1, enough; objects <= maxObjects; objects, need = objects+1, several {
		g.collect(&object.motion, explains)
		g.exclude(g.removed, object, g.near)
		chance, found := m.findRival()
		if m.stopped() {
			return verdict{}
		}
		stands := support >= need*chance || !found && (surprise >= 2*significant || most)
		if stands || objects == 1 {
			v = verdict{m.leader.support / chance, stands}
		}
		object = &m.rival
		support, surprise = min(support, object.support), min(surprise, object.surprise*object.independent)
		if stands || !found || surprise < significant/2.0 {
			break
		}
	}
	return v
}

// findRival returns the most support that a pose has from the hypotheses that are
// left, and at least the 1 of a single match. If any pose is significant, it leaves
// the strongest such in m.rival.
func (m *Matcher) findRival() (most float64, found bool) {
	g, a := &m.aligner, &m.trial
	most = 1
	for k := 0; k < len(m.rivals) && !m.stopped(); k++ {
		p := &m.rivals[k]
		if p.support <= most && (!p.significant || found && p.support <= m.rival.support) {
			continue
		}
		a.motion = p.motion
		g.collect(&a.motion, fits)
		g.assess(a)
		p.support, p.significant, most = a.support, a.significant(), max(most, a.support)
		if p.significant && (!found || a.support > m.rival.support) {
			m.rival.set(a)
			found = true
		}
	}
	return most, found
}

// exclude marks the listed hypotheses, and those that claim the points of a's
// members, as the other fits of a symmetric shape do.
func (g *aligner) exclude(marks []bool, a *alignment, list []nearby) {
	for _, n := range list {
		marks[n.h] = true
	}
	g.take(a.members, true)
	for h := range g.pairs {
		marks[h] = marks[h] || !g.free(int32(h))
	}
	g.take(a.members, false)
	g.spend(4 * len(g.pairs))
}
