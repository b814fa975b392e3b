package linalg

import (
	"errors"

	"github.com/proxystep/proxystep/internal/api"
)

// Every package of the module wraps these errors; test for them with
// [errors.Is].
var (
	// ErrNotFinite reports a NaN or an infinity, in the data or computed from it.
	ErrNotFinite = api.ErrNotFinite
	// ErrSize reports sizes or indices that do not fit together.
	ErrSize = api.ErrSize
	// ErrAsymmetric reports a matrix that differs from its transpose by more
	// than rounding.
	ErrAsymmetric = errors.New("matrix is not symmetric")
	// ErrNoConvergence reports a decomposition that did not reach its accuracy.
	ErrNoConvergence = api.ErrNoConvergence
)
