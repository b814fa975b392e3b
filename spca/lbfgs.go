package spca

import (
	"github.com/proxystep/proxystep/internal/kernel/vector"
	"github.com/proxystep/proxystep/kernel"
)

// memory is the number of steps that an lbfgs remembers.
const memory = 12

// An lbfgs is the state of the limited-memory BFGS method.
type lbfgs struct {
	at, trial    point
	direction    []float64
	moves, turns [memory][]float64 // the changes of y and of the gradient
	curvatures   [memory]float64   // their products
	steps        int               // remembered so far, the last few in a ring
}

type point struct {
	y, gradient []float64
	value       float64
}

func (d *lbfgs) reset(m int) {
	d.steps = 0
	resizeAll(m, &d.at.y, &d.at.gradient, &d.trial.y, &d.trial.gradient, &d.direction)
	for i := range memory {
		resizeAll(m, &d.moves[i], &d.turns[i])
	}
}

// aim sets the direction to the gradient times the estimate of the inverse Hessian.
func (d *lbfgs) aim() {
	copy(d.direction, d.at.gradient)
	var shares [memory]float64
	oldest := max(d.steps-memory, 0)
	for step := d.steps - 1; step >= oldest; step-- {
		i := step % memory
		shares[i] = kernel.Dot(d.moves[i], d.direction) / d.curvatures[i]
		kernel.Axpy(d.direction, -shares[i], d.turns[i])
	}
	if d.steps > 0 {
		last := (d.steps - 1) % memory
		kernel.Scale(d.direction, d.curvatures[last]/kernel.Dot(d.turns[last], d.turns[last]), d.direction)
	}
	for step := oldest; step < d.steps; step++ {
		i := step % memory
		kernel.Axpy(d.direction, shares[i]-kernel.Dot(d.turns[i], d.direction)/d.curvatures[i], d.moves[i])
	}
}

// advance accepts the trial. It remembers the step if its curvature is positive,
// and reports whether it is.
func (d *lbfgs) advance() bool {
	d.at, d.trial = d.trial, d.at
	move, turn := d.trial.y, d.trial.gradient
	kernel.Combine(move, 1, d.at.y, -1, move)
	kernel.Combine(turn, 1, d.at.gradient, -1, turn)
	squares, curvature := vector.Dots(move, turn)
	if !(curvature > 1e-6*squares) {
		return false
	}
	i := d.steps % memory
	copy(d.moves[i], move)
	copy(d.turns[i], turn)
	d.curvatures[i] = curvature
	d.steps++
	return true
}
