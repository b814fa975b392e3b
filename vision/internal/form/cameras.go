package form

// Cameras returns [I | 0] and [[e]ₓF | e], two cameras whose fundamental matrix is F.
// e is its second epipole, with Fᵀe = 0.
func Cameras(f *Vec, e [3]float64) (first, second [3][4]float64) {
	for i := range 3 {
		next, last := (i+1)%3, (i+2)%3
		for j := range 3 {
			second[i][j] = e[next]*f[3*last+j] - e[last]*f[3*next+j]
		}
		first[i][i], second[i][3] = 1, e[i]
	}
	return first, second
}
