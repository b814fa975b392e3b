//go:build !opencv

package bench

import (
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

func fundamentalOpenCV(int) fundamentalImpl {
	return func(b *testing.B, _ []twoview.Pair, _ int) [][3][3]float64 {
		b.Skip("needs -tags opencv")
		return nil
	}
}
