// Package assign solves sparse linear assignment problems exactly, by shortest
// augmenting paths.
package assign

import (
	"math"
	"slices"
)

// An Edge offers a gain for giving a column to a row.
type Edge struct {
	Row, Col int32
	ID       int32 // the caller's name for the edge
	Gain     float64
}

// A column is the state of one column, or of a row's option of having none.
type column struct {
	price float64
	owner int // the edge that holds the column, or -1

	// The state of the search under way.
	loss  float64 // of the best path to here
	via   int     // the last edge of that path
	state uint8
}

const (
	unseen = iota
	seen
	settled
)

// A Solver holds the workspace, and allocates only to grow.
type Solver struct {
	// Spend, if not nil, is told of the work as it is done. Once it returns true,
	// Solve gives the best assignment of the rows that it has finished.
	Spend func(work int) bool

	edges   []Edge // each row's edges, closed by a private column of no gain
	first   []int  // where each row's edges begin
	held    []int  // the edge that each row holds
	columns []column
	visited []int32 // the settled columns, and then the others seen
}

// Solve appends to dst the IDs of the edges, no two in one row or column, of
// greatest total gain. The edges of a row must stand together, and columns are
// numbered below cols.
func (s *Solver) Solve(dst []int32, edges []Edge, cols int) []int32 {
	s.edges, s.first = s.edges[:0], append(s.first[:0], 0)
	for k, e := range edges {
		row := int32(len(s.first) - 1)
		s.edges = append(s.edges, Edge{row, e.Col, e.ID, e.Gain})
		if k+1 == len(edges) || edges[k+1].Row != e.Row {
			s.edges = append(s.edges, Edge{Row: row, Col: int32(cols) + row})
			s.first = append(s.first, len(s.edges))
		}
	}
	rows := len(s.first) - 1
	s.held = slices.Grow(s.held[:0], rows)[:rows]
	s.columns = slices.Grow(s.columns[:0], cols+rows)[:cols+rows]
	for _, e := range s.edges {
		s.columns[e.Col] = column{owner: -1}
	}
	for row := range rows {
		if !s.augment(int32(row)) {
			s.held = s.held[:row]
			break
		}
	}
	for _, k := range s.held {
		if e := s.edges[k]; int(e.Col) < cols {
			dst = append(dst, e.ID)
		}
	}
	return dst
}

// augment adds a row, by Dijkstra's search for the free column that costs least.
// It reports whether it had the time.
func (s *Solver) augment(root int32) bool {
	s.visited = s.visited[:0]
	var end *column
	for row, loss, done := root, 0.0, 0; ; done++ {
		s.relax(row, loss)
		if s.Spend != nil && s.Spend(4*(s.first[row+1]-s.first[row]+len(s.visited))) {
			return false
		}
		if end = s.settle(done); end.owner < 0 {
			break
		}
		e := s.edges[end.owner]
		row, loss = e.Row, end.loss+e.Gain-end.price
	}
	for _, col := range s.visited {
		c := &s.columns[col]
		if c.state == settled {
			c.price += end.loss - c.loss
		}
		c.state = unseen
	}
	for c := end; ; {
		row := s.edges[c.via].Row
		released := s.held[row]
		c.owner, s.held[row] = c.via, c.via
		if row == root {
			return true
		}
		c = &s.columns[s.edges[released].Col]
	}
}

// relax extends to each of a row's columns the path that reached the row.
func (s *Solver) relax(row int32, loss float64) {
	for k := s.first[row]; k < s.first[row+1]; k++ {
		e := &s.edges[k]
		c := &s.columns[e.Col]
		if c.state == unseen {
			c.state, c.loss, c.via = seen, math.Inf(1), k
			s.visited = append(s.visited, e.Col)
		}
		if l := loss - e.Gain + c.price; c.state == seen && l < c.loss {
			c.loss, c.via = l, k
		}
	}
}

// settle moves the nearest open column to s.visited[done]. Among equals it
// takes a free one, which ends the search.
func (s *Solver) settle(done int) *column {
	open := s.visited[done:]
	at, best := 0, &s.columns[open[0]]
	for k, col := range open {
		if c := &s.columns[col]; c.loss < best.loss || c.loss == best.loss && c.owner < 0 {
			at, best = k, c
		}
	}
	open[0], open[at] = open[at], open[0]
	best.state = settled
	return best
}
