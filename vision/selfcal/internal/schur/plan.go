package schur

import "slices"

// panelRows is the most unknowns that are eliminated together.
const panelRows = 64

// A panel is some blocks with much the same neighbours. Eliminating them takes ZᵀZ
// from the matrix, where Z has a row for each of their unknowns, and columns only
// for those neighbours and the tail. So the vector kernels do the work.
type panel struct {
	blocks     []int
	neighbours []int // by rising rank
}

// Plan chooses the side to eliminate and the order of the other. It reports false
// if there are no edges, or the budget has ended.
func (s *System) Plan() bool {
	views, points, edges := &s.views, &s.points, len(s.views.owner)
	for _, stage := range [...]func(){
		func() { views.edges.sort(nil, views.owner, len(views.rank)) },
		func() { points.edges.sort(nil, points.owner, len(points.rank)) },
		s.orderViews,
		func() { s.span(points, views) },
		s.orderPoints,
		func() { s.span(views, points) },
		s.chooseSide,
		s.makePanels,
	} {
		if edges == 0 || s.Budget.Spend(8*edges) {
			return false
		}
		stage()
	}
	return !s.Budget.Spend(0)
}

func (s *System) chooseSide() {
	if s.gone, s.kept = &s.points, &s.views; s.work(s.kept, s.gone) < s.work(s.gone, s.kept) {
		s.gone, s.kept = s.kept, s.gone
	}
}

// work estimates the multiply-adds of eliminating one side and factorising the other.
func (s *System) work(gone, kept *side) (sum float64) {
	add := func(rows, blocks int) {
		sum += float64(rows) * float64(blocks*kept.size) * float64(blocks*kept.size) / 2
	}
	for _, b := range gone.order {
		add(gone.size, len(gone.edges.of(b)))
	}
	for rank, b := range kept.order {
		first := rank
		for _, edge := range kept.edges.of(b) {
			first = min(first, gone.first[gone.owner[edge]])
		}
		if add(kept.size, rank-first+1); s.Budget.Spend(8 * len(kept.edges.of(b))) {
			break
		}
	}
	return sum
}

// makePanels groups the blocks to eliminate, and lays out the matrix. A panel
// closes when it is full, or when its blocks would fill under a third of it.
func (s *System) makePanels() {
	gone, kept := s.gone, s.kept
	s.panels, s.column, s.matrix = s.panels[:0], resize(s.column, len(kept.order)), nil
	s.first = resize(s.first, kept.size*len(kept.order)+s.tail-1)
	clear(s.first)
	for i := range kept.size * len(kept.order) {
		s.first[i] = i
	}
	inPanel := make([]bool, len(kept.order))
	var ranks []int
	for rest := gone.order; len(rest) > 0; {
		n, filled := 0, 0
		for ranks = ranks[:0]; n < min(len(rest), panelRows/gone.size); n++ {
			edges, before := gone.edges.of(rest[n]), len(ranks)
			for _, edge := range edges {
				if rank := kept.rank[kept.owner[edge]]; !inPanel[rank] {
					ranks, inPanel[rank] = append(ranks, rank), true
				}
			}
			if filled += len(edges); 3*filled < (n+1)*len(ranks) {
				for _, rank := range ranks[before:] {
					inPanel[rank] = false
				}
				ranks = ranks[:before]
				break
			}
		}
		slices.Sort(ranks)
		for _, rank := range ranks {
			inPanel[rank] = false
			for i := rank * kept.size; i < (rank+1)*kept.size; i++ {
				s.first[i] = min(s.first[i], ranks[0]*kept.size)
			}
		}
		s.panels = append(s.panels, panel{rest[:n], slices.Clone(ranks)})
		if rest = rest[n:]; s.Budget.Spend(8*filled + 64*len(ranks)) {
			return
		}
	}
}
