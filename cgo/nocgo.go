//go:build openblas && !cgo

package cgo

// This does not compile, so that the compiler prints the reason.
const _ int = "the openblas build tag needs cgo: set CGO_ENABLED=1, or drop the tag"
