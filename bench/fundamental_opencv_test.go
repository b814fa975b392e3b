//go:build opencv

package bench

import (
	"testing"

	"github.com/proxystep/proxystep/bench/internal/opencv"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

// fundamentalOpenCV returns FM_8POINT or, given samples, USAC_MAGSAC.
func fundamentalOpenCV(samples int) fundamentalImpl {
	return func(b *testing.B, pairs []twoview.Pair, calls int) [][3][3]float64 {
		found, err := opencv.Fundamental(pairs, samples, 1, calls)
		if err != nil {
			b.Fatal(err)
		}
		return found
	}
}
