package ldl

import (
	"cmp"
	"slices"
)

// Narrow returns an order of the rows that makes the envelope of a sparse matrix
// narrow: reverse Cuthill–McKee. Row i has entries in the columns
// col[start[i]:start[i+1]], and the pattern is symmetric.
func Narrow(start []int, col []int32) []int {
	n := len(start) - 1
	degree := func(i int) int { return start[i+1] - start[i] }
	byDegree := func(a, b int) int { return cmp.Compare(degree(a), degree(b)) }
	order, visit, visits := make([]int, 0, n), make([]int32, n), int32(0)

	// sweep appends root's component breadth first, and returns a row of least
	// degree in the last level.
	sweep := func(order []int, root int) ([]int, int) {
		visits++
		level := len(order)
		order, visit[root] = append(order, root), visits
		for {
			end := len(order)
			for _, i := range order[level:end] {
				before := len(order)
				for _, j := range col[start[i]:start[i+1]] {
					if visit[j] != visits {
						order, visit[j] = append(order, int(j)), visits
					}
				}
				slices.SortStableFunc(order[before:], byDegree)
			}
			if len(order) == end {
				return order, slices.MinFunc(order[level:], byDegree)
			}
			level = end
		}
	}
	for i := range n {
		if visit[i] != 0 {
			continue
		}
		// The first sweeps only find a root at the far edge of the component.
		component, root := order, i
		for range 3 {
			component, root = sweep(order, root)
		}
		order = component
	}
	slices.Reverse(order)
	return order
}
