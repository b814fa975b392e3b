package schur

// lists holds a list of items for each key.
type lists struct{ start, items []int }

func (l *lists) of(key int) []int { return l.items[l.start[key]:l.start[key+1]] }

// sort files the items under their keys, which are below n, and keeps their order
// otherwise. Nil stands for all the indices of key.
func (l *lists) sort(items, key []int, n int) {
	count, item := len(items), func(k int) int { return items[k] }
	if items == nil {
		count, item = len(key), func(k int) int { return k }
	}
	l.start, l.items = resize(l.start, n+2), resize(l.items, count)
	clear(l.start)
	for k := range count {
		l.start[key[item(k)]+2]++
	}
	for k := range n {
		l.start[k+2] += l.start[k+1]
	}
	for k := range count {
		next := &l.start[key[item(k)]+1]
		l.items[*next] = item(k)
		*next++
	}
}

// orderViews puts the views of a sequence in its order. A sweep from anywhere ends
// at one of its ends, and the next runs from there to the other.
func (s *System) orderViews() {
	s.sweep(s.views.owner[0])
	s.sweep(s.views.order[len(s.views.order)-1])
}

// sweep orders the views by maximum cardinality search: the next is always one
// that sees the most of the points that have been seen.
func (s *System) sweep(from int) {
	const taken = -1
	views, points := &s.views, &s.points
	count, seen := make([]int, len(views.rank)), make([]bool, len(points.rank))
	// A view waits under each count that it has had.
	waiting := [][]int{nil}
	for view := range count {
		if len(views.edges.of(view)) > 0 {
			waiting[0] = append(waiting[0], view)
		}
	}
	waiting[0], views.order = append(waiting[0], from), views.order[:0]
	var raised []int
	isRaised := make([]bool, len(count))
	for top := 0; top >= 0; {
		n := len(waiting[top])
		if n == 0 {
			top--
			continue
		}
		view := waiting[top][n-1]
		if waiting[top] = waiting[top][:n-1]; count[view] != top {
			continue
		}
		count[view], views.rank[view], views.order = taken, len(views.order), append(views.order, view)
		for _, edge := range views.edges.of(view) {
			point := points.owner[edge]
			if s.Budget.Spend(4) {
				return
			} else if seen[point] {
				continue
			}
			seen[point] = true
			s.Budget.Spend(8 * len(points.edges.of(point)))
			for _, edge := range points.edges.of(point) {
				if other := views.owner[edge]; count[other] != taken {
					if count[other]++; !isRaised[other] {
						raised, isRaised[other] = append(raised, other), true
					}
				}
			}
		}
		for _, other := range raised {
			for top = max(top, count[other]); len(waiting) <= top; {
				waiting = append(waiting, nil)
			}
			waiting[count[other]], isRaised[other] = append(waiting[count[other]], other), false
		}
		raised = raised[:0]
	}
}

// span finds the least and the greatest rank among the neighbours of each block.
func (s *System) span(d, other *side) {
	for b := range d.rank {
		first, last := len(other.order), 0
		for _, edge := range d.edges.of(b) {
			rank := other.rank[other.owner[edge]]
			first, last = min(first, rank), max(last, rank)
		}
		if d.first[b], d.last[b] = first, last; s.Budget.Spend(8 + 8*len(d.edges.of(b))) {
			return
		}
	}
}

// orderPoints sorts the points by their last view, and then by their first. Like
// tracks then lie together, and those of a sequence give an envelope without fill.
func (s *System) orderPoints() {
	points := &s.points
	var byFirst, byLast lists
	byFirst.sort(nil, points.first, len(s.views.order)+1)
	byLast.sort(byFirst.items[:byFirst.start[len(s.views.order)]], points.last, len(s.views.order))
	points.order = byLast.items
	for rank, point := range points.order {
		points.rank[point] = rank
	}
}
