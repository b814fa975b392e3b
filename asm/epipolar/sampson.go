package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/proxystep/proxystep/asm/vec"
)

// The entries of a model that follow the nine of F.
const (
	variance1 = 9 + iota
	variance2
	squaredCutoff
	inverseCutoff
	floor
	one
	third
	modelSize
)

// A residual is the Sampson error of a chunk of matches.
type residual struct {
	move    [4]vector // the direction that corrects x1, y1, x2 and y2
	inverse vector    // of the variance of the algebraic error
	step    vector    // how far the correction goes along move
	squared vector    // the squared distance, at most the squared cutoff
}

func (g generator) residual(c vec.Chunk, m columns, model func(int) vector) residual {
	line := func(x, y vector, i, stride int) vector {
		v := g.mulAdd(y, model(i+stride), model(i+2*stride))
		build.VFMADD231PD(x, model(i), v)
		return v
	}
	x1, y1, x2, y2 := c.Load(m.x1), c.Load(m.y1), c.Load(m.x2), c.Load(m.y2)
	normals := [4]vector{line(x2, y2, 0, 3), line(x2, y2, 1, 3), line(x1, y1, 0, 1), line(x1, y1, 3, 1)}
	algebraic := line(x1, y1, 6, 1)
	build.VFMADD231PD(x2, normals[2], algebraic)
	build.VFMADD231PD(y2, normals[3], algebraic)

	var r residual
	variance := model(floor)
	for i, normal := range normals {
		r.move[i] = g.mul(normal, model(variance1+i/2))
		variance = g.mulAdd(normal, r.move[i], variance)
	}
	r.inverse = g.apply(build.VDIVPD, model(one), variance)
	r.step = g.mul(algebraic, r.inverse)
	r.squared = g.apply(build.VMINPD, g.mul(algebraic, r.step), model(squaredCutoff))
	return r
}

// addLoss adds w r²(1 - u + u²/3) to sum, and returns 1 - u.
func (g generator) addLoss(sum, w vector, r residual, model func(int) vector) vector {
	u := g.mul(r.squared, model(inverseCutoff))
	slack := g.sub(model(one), u)
	build.VFMADD231PD(g.mul(w, r.squared), g.mulAdd(g.mul(u, model(third)), u, slack), sum)
	return slack
}

func (g generator) loss() {
	g.Func("loss", "func(x1, y1, x2, y2, w []float64, model *[16]float64) float64")
	m, model, sum := loadColumns(), g.constants("model", modelSize), g.Zero()
	g.Each(vec.Len("w"), 1, func(c vec.Chunk) {
		r := g.residual(c, m, model)
		g.addLoss(sum, c.Load(m.w), r, model)
	})
	vec.Result(0, g.Sum(sum))
	vec.Return()
}

func (g generator) squares() {
	g.Func("squares", "func(dst, x1, y1, x2, y2, w []float64, model *[16]float64)")
	m, model, dst := loadColumns(), g.constants("model", modelSize), vec.Base("dst")
	g.Each(vec.Len("w"), 1, func(c vec.Chunk) { c.Store(dst, g.residual(c, m, model).squared) })
	vec.Return()
}

func (g generator) linearize() {
	g.Func("linearize", "func(u1, v1, u2, v2, stiffness, pull, x1, y1, x2, y2, w []float64, model *[16]float64) float64")
	m, model, sum := loadColumns(), g.constants("model", modelSize), g.Zero()
	g.Each(vec.Len("w"), 1, func(c vec.Chunk) {
		r := g.residual(c, m, model)
		for i, x := range []vector{c.Load(m.x1), c.Load(m.y1), c.Load(m.x2), c.Load(m.y2)} {
			build.VFNMADD231PD(r.step, r.move[i], x)
			c.Store(vec.Base([]string{"u1", "v1", "u2", "v2"}[i]), x)
		}
		w := c.Load(m.w)
		slack := g.addLoss(sum, w, r, model)
		w = g.mul(w, g.mul(slack, slack))
		c.Store(vec.Base("stiffness"), g.mul(w, r.inverse))
		c.Store(vec.Base("pull"), g.mul(w, r.step))
	})
	vec.Result(0, g.Sum(sum))
	vec.Return()
}
