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

// orderViews puts the views of a sequence in its order, which is that of the newest
// points that they see. A sweep from anywhere ends at one of its ends, and the next
// runs from there to the other.
func (s *System) orderViews() {
	views, from := &s.views, s.views.owner[0]
	for range 2 {
		order, newest := s.sweep(from)
		if s.Budget.Spend(0) {
			return
		}
		var sorted lists
		sorted.sort(order, newest, len(order))
		views.order, from = sorted.items, sorted.items[len(order)-1]
	}
	for rank, view := range views.order {
		views.rank[view] = rank
	}
}

// sweep visits the views by maximum cardinality search: the next is always one that
// sees the most of the points found so far. For each view it also returns the step
// at which the last of its points was found. Unlike the step of its visit, that is
// in its place in a sequence even if the view misses some points and is passed by.
func (s *System) sweep(from int) (order, newest []int) {
	views, points := &s.views, &s.points
	q, found := &queue{place: make([]int, len(views.rank)), count: make([]int, len(views.rank))}, make([]bool, len(points.rank))
	for view := range views.rank {
		if s.Sees(view) && view != from {
			q.add(view)
		}
	}
	q.add(from)
	for newest = make([]int, len(views.rank)); len(q.views) > 0; {
		view := q.pop()
		for _, edge := range views.edges.of(view) {
			point := points.owner[edge]
			if s.Budget.Spend(4) {
				return nil, nil
			} else if found[point] {
				continue
			}
			found[point] = true
			s.Budget.Spend(8 * len(points.edges.of(point)))
			for _, edge := range points.edges.of(point) {
				newest[views.owner[edge]] = len(order)
				q.raise(views.owner[edge])
			}
		}
		order = append(order, view)
	}
	return order, newest
}

// A queue holds views in the order of their counts.
type queue struct {
	views        []int
	place, count []int // of each view
	ends         []int // where those of each count end
}

// add puts in a view with no count, before any is raised.
func (q *queue) add(view int) { q.place[view], q.views = len(q.views), append(q.views, view) }

// pop takes out a view of the greatest count.
func (q *queue) pop() int {
	view := q.views[len(q.views)-1]
	q.views = q.views[:len(q.views)-1]
	return view
}

// raise counts one more for a view that is still in. It changes places with the last
// of its count, and so becomes the first of the next.
func (q *queue) raise(view int) {
	from, count := q.place[view], q.count[view]
	if from >= len(q.views) {
		return
	}
	if count == len(q.ends) {
		q.ends = append(q.ends, len(q.views))
	}
	to := min(q.ends[count], len(q.views)) - 1
	other := q.views[to]
	q.views[from], q.views[to], q.place[other], q.place[view] = other, view, from, to
	q.ends[count], q.count[view] = to, count+1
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
