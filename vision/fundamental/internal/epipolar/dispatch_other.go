//go:build !amd64 || purego || noasm

package epipolar

func split(x, y []float64, p [][2]float64) {
	splitGo(x, y, p)
}

func center(x, y, w []float64, cx, cy float64) float64 {
	return centerGo(x, y, w, cx, cy)
}

func overlap(x1, y1, x2, y2, w []float64, probe *[7]float64) (first, second, both float64) {
	return overlapGo(x1, y1, x2, y2, w, probe)
}

func moments(dst *[36]float64, x1, y1, x2, y2, w []float64) {
	momentsGo(dst, x1, y1, x2, y2, w)
}

func cross(dst *[9]float64, x1, y1, x2, y2, w []float64) {
	crossGo(dst, x1, y1, x2, y2, w)
}

func loss(x1, y1, x2, y2, w []float64, model *[16]float64) float64 {
	return lossGo(x1, y1, x2, y2, w, model)
}

func squares(dst, x1, y1, x2, y2, w []float64, model *[16]float64) {
	squaresGo(dst, x1, y1, x2, y2, w, model)
}

func linearize(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w []float64, model *[16]float64) float64 {
	return linearizeGo(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w, model)
}
