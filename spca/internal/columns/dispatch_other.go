//go:build !amd64 || purego || noasm

package columns

func addMoments(sums, squares, x, origin []float64) { addMomentsGo(sums, squares, x, origin) }

func standardize(dst, x, means, factors []float64) { standardizeGo(dst, x, means, factors) }

func crossRows(dst *[16]float64, a, b []float64, stride int) { crossRowsGo(dst, a, b, stride) }

func narrow(dst []float32, x []float64, stride int, scale float64) { narrowGo(dst, x, stride, scale) }

func pull(sums, panel, y []float32, low, high float32) { pullGo(sums, panel, y, low, high) }

func crossColumns(tile *[4 * Width]float32, a, b []float32) { crossColumnsGo(tile, a, b) }

func drain(sums, levels *[Width]float32, tile []float32) { drainGo(sums, levels, tile) }

func sumRows(dst *[Width]float64, panel, y []float32, scale float64) { sumRowsGo(dst, panel, y, scale) }
