//go:build !purego && !noasm

package affinity

import "github.com/proxystep/proxystep/internal/cpu"

// setBits lists, a byte each, the set bits of every 8-bit mask. With it AVX2
// permutes the lanes that AVX-512 compresses.
var setBits = func() (table [256]uint64) {
	for mask := range table {
		for bit := 7; bit >= 0; bit-- {
			if mask>>bit&1 != 0 {
				table[mask] = table[mask]<<8 | uint64(bit)
			}
		}
	}
	return table
}()

func row(col []int32, val []float32, set []uint64, blocks []block, first int, own *block, lane int) int {
	switch start, n, x, ids := &blocks[0].x[0][0], len(blocks)*Slack, &own.x[0][lane], &own.ids[0][lane]; {
	case cpu.AVX512:
		return rowAVX512(col, val, set, start, first, n, x, ids, nil)
	case cpu.AVX2:
		return rowAVX2(col, val, set, start, first, n, x, ids, &setBits)
	default:
		return rowGo(col, val, set, blocks, first, own, lane)
	}
}

func band(col []int32, val []float32, a []float64, aCol []int32, b []float64, bCol []int32) int {
	switch {
	case cpu.AVX512:
		return bandAVX512(col, val, a, aCol, b, bCol)
	case cpu.AVX2:
		return bandAVX2(col, val, a, aCol, b, bCol)
	default:
		return bandGo(col, val, a, aCol, b, bCol)
	}
}

// Loads bound dot, so wider vectors have nothing to add.
func dot(col []int32, val []float32, x []float64) float64 {
	if cpu.AVX2 {
		return dotAVX2(col, val, x)
	}
	return dotGo(col, val, x)
}

func common(a, b []uint64) int {
	if cpu.AVX2 {
		return commonAVX2(a, b)
	}
	return commonGo(a, b)
}
