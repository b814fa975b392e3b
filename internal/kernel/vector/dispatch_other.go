//go:build (!amd64 && !arm64) || purego || noasm

package vector

func dots(x, y []float64) (xx float64, xy float64) { return dotsGo(x, y) }

func blend(y, dy []float64, a float64, x, dx []float64, b float64, p, dp []float64) float64 {
	return blendGo(y, dy, a, x, dx, b, p, dp)
}

func measure(sums *[8]float64, z, dz, y, dy, x []float64, toSphere, toTangent float64) {
	measureGo(sums, z, dz, y, dy, x, toSphere, toTangent)
}
