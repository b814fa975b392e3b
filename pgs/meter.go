package pgs

import (
	"context"
	"errors"
	"time"

	"github.com/proxystep/proxystep/internal/budget"
)

// errOver unwinds a solve that has converged or spent its budget, as its status says.
var errOver = errors.New("the solve is over")

// A meter keeps the account of one solve: its options, its budget and its result.
type meter struct {
	options Options
	budget  budget.Budget
	result  Result

	cost    int  // of a product, in the budget's units
	closing bool // whether the next product is one that the answer needs
}

// unknownCost is that of a product which may take any time. Below briefCost, one
// takes a quarter of a millisecond at most.
const (
	unknownCost = 1 << 24
	briefCost   = 1 << 18
)

// start begins a solve. A brief product may follow the end of its time, so that comes
// sooner, by what the product takes from main memory.
func (m *meter) start(ctx context.Context) {
	m.result, m.closing, m.budget = Result{Residual: 1}, false, budget.New(ctx, m.options.Timeout)
	if m.cost < briefCost {
		m.budget.Reserve(time.Duration(m.cost))
	}
}

// product accounts for a product that is about to begin, or returns errOver.
func (m *meter) product() error {
	if m.closing {
		m.closing = false
		m.result.Work++
	} else if err := m.charge(1); err != nil {
		return err
	}
	m.result.Products++
	return nil
}

// charge is product for any work that is worth so many. It keeps one in reserve.
func (m *meter) charge(products int) error {
	if most := m.options.MaxWork; most > 0 && products >= most-m.result.Work {
		m.result.Status = IterationLimit
		return errOver
	}
	if m.budget.Spend(m.cost) {
		m.result.Status = Status(m.budget.Seen())
		return errOver
	}
	m.result.Work += products
	return nil
}

// mayClose reports whether the budgets allow one last product, and if so grants it.
func (m *meter) mayClose() bool {
	late := m.result.Status == TimeLimit || m.result.Status == Canceled
	m.closing = m.result.Work != m.options.MaxWork && (!late || m.cost < briefCost)
	return m.closing
}
