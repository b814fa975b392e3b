//go:build opencv

package opencv

// #cgo CXXFLAGS: -O2 -I/usr/include/opencv4
// #cgo LDFLAGS: -lopencv_calib3d -lopencv_core
// #include "opencv.h"
import "C"

import (
	"fmt"

	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

// Fundamental makes the given number of calls on one thread, taking the pairs
// in rotation, and returns the last matrix of each pair it reached. The loop is
// in C++, so that cgo costs OpenCV nothing.
//
// With no samples the method is FM_8POINT. Otherwise it is USAC_MAGSAC, with at
// most that many and a confidence of 0.99.
func Fundamental(pairs []twoview.Pair, samples int, threshold float64, calls int) ([][3][3]float64, error) {
	var first, second [][2]float64
	var sizes []C.int
	for _, p := range pairs {
		first, second = append(first, p.P1...), append(second, p.P2...)
		sizes = append(sizes, C.int(len(p.P1)))
	}
	found := make([][3][3]float64, len(pairs))
	failures := C.find_fundamental((*C.double)(&found[0][0][0]), (*C.double)(&first[0][0]), (*C.double)(&second[0][0]),
		&sizes[0], C.int(len(pairs)), C.int(samples), C.double(threshold), C.int(calls))
	if failures > 0 {
		return nil, fmt.Errorf("opencv: %d of %d calls gave no matrix", failures, calls)
	}
	return found[:min(calls, len(pairs))], nil
}
