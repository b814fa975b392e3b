package form

// Homography takes A as the moments Σ w (p₂p₂ᵀ) ⊗ (p₁p₁ᵀ) of some matches. It
// returns the H of unit norm that minimises the algebraic error of p₂ ∝ Hp₁,
// Σ w [(h₁ − x₂h₃)·p₁]² + w [(h₂ − y₂h₃)·p₁]², and that error.
func (a *Sym) Homography() (Vec, float64) {
	var g Sym
	for i := range 3 {
		for j := range 3 {
			g[i][j], g[3+i][3+j], g[6+i][6+j] = a[6+i][6+j], a[6+i][6+j], a[i][j]+a[3+i][3+j]
			g[i][6+j], g[6+j][i] = -a[i][6+j], -a[i][6+j]
			g[3+i][6+j], g[6+j][3+i] = -a[3+i][6+j], -a[3+i][6+j]
		}
	}
	h := g.Least()
	return h, g.Value(&h)
}
