package prox

type blocksJacobian struct {
	h     *Blocks
	parts []Jacobian
}

// NewJacobian implements [Differentiable].
func (h *Blocks) NewJacobian(int) Jacobian {
	j := &blocksJacobian{h, make([]Jacobian, len(h.blocks))}
	for k, b := range h.blocks {
		if b.H == nil {
			b.H = &L1{}
		}
		j.parts[k] = NewJacobian(b.H, b.Len)
	}
	return j
}

func (j *blocksJacobian) Linearize(diagonal, x []float64, t float64) bool {
	mustFit(j.h.n, diagonal, x)
	isDiagonal := true
	for k, b := range j.h.blocks {
		isDiagonal = j.parts[k].Linearize(diagonal[:b.Len], x[:b.Len], t) && isDiagonal
		diagonal, x = diagonal[b.Len:], x[b.Len:]
	}
	return isDiagonal
}

func (j *blocksJacobian) Apply(dst, v []float64) {
	mustFit(j.h.n, dst, v)
	for k, b := range j.h.blocks {
		if count, _ := fewNonzeros(v[:b.Len]); count == 0 {
			clear(dst[:b.Len])
		} else {
			j.parts[k].Apply(dst[:b.Len], v[:b.Len])
		}
		dst, v = dst[b.Len:], v[b.Len:]
	}
}

type scaledJacobian struct {
	factors factors
	Jacobian
}

func (s *scaled) NewJacobian(n int) Jacobian {
	return &scaledJacobian{factors{s.factor}, NewJacobian(s.h, n)}
}

func (j *scaledJacobian) Linearize(diagonal, x []float64, t float64) bool {
	return j.Jacobian.Linearize(diagonal, x, j.factors.times(t))
}
