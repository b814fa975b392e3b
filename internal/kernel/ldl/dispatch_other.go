//go:build (!amd64 && !arm64) || purego || noasm

package ldl

func update(tile *[area]float64, u, l []float64) { updateGo(tile, u, l) }

func eliminate(tile *[area]float64, inverse *[side]float64, u, l []float64) {
	eliminateGo(tile, inverse, u, l)
}

func pivot(tile *[area]float64, inverse *[side]float64, u, l []float64, size int) {
	pivotGo(tile, inverse, u, l, size)
}

func forward(own *[side]float64, l, x []float64) { forwardGo(own, l, x) }

func backward(x, l []float64, own *[side]float64) { backwardGo(x, l, own) }
