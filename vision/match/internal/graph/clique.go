package graph

import "github.com/proxystep/proxystep/vision/match/internal/affinity"

// sample is how many members of a clique the choice of the second should see.
const sample = 8

// Cliques grows sets of hypotheses that all agree with one another.
type Cliques struct {
	// Work counts the entries read since Reset.
	Work float64

	m       *Matrix
	members []int32
	open    []ranked  // the hypotheses that agree with every member
	weight  []float64 // their mean affinity with the members; zero for the rest
	link    []float32 // the row of the newest member, while it is read
}

// Reset prepares a search of m.
func (c *Cliques) Reset(m *Matrix) {
	c.m, c.Work, c.weight, c.link = m, 0, Resize(c.weight, m.Dim()), Resize(c.link, m.Dim())
	clear(c.weight)
	clear(c.link)
}

// Grow returns a maximal clique that holds seed, or nil once it is sure to have
// fewer than least members. The slice is good until the next call.
//
// It adds, each time, the open hypothesis with most support from the other
// open ones. Chance neighbours of a true match seldom agree with each other, so
// this finds cliques too weak to show in the leading eigenvector.
func (c *Cliques) Grow(seed int32, least int) []int32 {
	c.members, c.open = append(c.members[:0], seed), c.open[:0]
	r := c.m.rows[seed]
	for k, h := range r.col {
		c.open, c.weight[h] = append(c.open, ranked{index: h}), float64(r.val[k])
	}
	for stale := len(c.open); len(c.open) > 0; {
		if len(c.members)+len(c.open) < least {
			for _, o := range c.open {
				c.weight[o.index] = 0
			}
			return nil
		}
		if len(c.members) == 1 {
			// The closest few neighbours hold enough members of a large clique.
			share := min(1, sample/float64(least))
			c.rank(affinity.Peak * (1 - share*share))
		} else if len(c.open) <= stale {
			c.rank(0)
			stale = len(c.open) / 2
		}
		best := c.open[0]
		for _, o := range c.open {
			if o.key > best.key {
				best = o
			}
		}
		c.add(best.index)
	}
	if len(c.members) < least {
		return nil
	}
	return c.members
}

// rank sets the support of the open hypotheses that have the given weight.
func (c *Cliques) rank(weight float64) {
	for k, o := range c.open {
		if c.open[k].key = c.weight[o.index]; c.weight[o.index] < weight {
			continue
		}
		r := c.m.rows[o.index]
		own := affinity.Peak
		if len(c.m.Diagonal) > 0 {
			own += c.m.Diagonal[o.index] * c.weight[o.index]
		}
		c.open[k].key *= own + affinity.Dot(r.col, r.val, c.weight)
		c.Work += float64(len(r.col))
	}
}

// add makes h a member, and closes the hypotheses that disagree with it.
func (c *Cliques) add(h int32) {
	c.members = append(c.members, h)
	r := c.m.rows[h]
	for k, col := range r.col {
		c.link[col] = r.val[k]
	}
	open, share := c.open[:0], 1/float64(len(c.members))
	for _, o := range c.open {
		if w, link := &c.weight[o.index], float64(c.link[o.index]); link > 0 {
			*w += share * (link - *w)
			open = append(open, o)
		} else {
			*w = 0
		}
	}
	for _, col := range r.col {
		c.link[col] = 0
	}
	c.open = open
	c.Work += 2 * float64(len(r.col))
}
