//go:build !amd64 || purego || noasm

package affinity

func row(col []int32, val []float32, set []uint64, blocks []block, first int, own *block, lane int) int {
	return rowGo(col, val, set, blocks, first, own, lane)
}

func band(col []int32, val []float32, a []float64, aCol []int32, b []float64, bCol []int32) int {
	return bandGo(col, val, a, aCol, b, bCol)
}

func dot(col []int32, val []float32, x []float64) float64 { return dotGo(col, val, x) }

func common(a, b []uint64) int { return commonGo(a, b) }
