//go:build (!amd64 && !arm64) || purego || noasm

package jacobi

func deflate(column, squares, a []float64, rows []int, pivot []float64, inverse float64) {
	deflateGo(column, squares, a, rows, pivot, inverse)
}

func (f *Axes) orthogonalize() { f.orthogonalizeGo() }
