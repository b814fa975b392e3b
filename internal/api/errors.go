package api

import "errors"

// The errors that package linalg exports, here for the packages below it.
var (
	ErrNotFinite     = errors.New("not finite")
	ErrSize          = errors.New("wrong size")
	ErrNoConvergence = errors.New("no convergence")
)
