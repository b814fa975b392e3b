// Package guard gives tests slices that border on inaccessible memory, so that
// a kernel that reads or writes one element too far faults.
package guard

import (
	"testing"
	"unsafe"
)

// Number is an element type that holds no pointer.
type Number interface {
	~float64 | ~float32 | ~int | ~int64 | ~uint64 | ~int32 | ~uint32 | ~int16 | ~uint16 | ~uint8
}

// Slice returns a copy of x that ends at a guard page, and so starts at an
// alignment that varies with its length. It is freed when the test ends.
func Slice[T Number](t testing.TB, x []T) []T {
	mem := region(t, size(x))
	return place(mem[len(mem)-size(x):], x)
}

// Front returns a copy of x that starts just after a guard page.
func Front[T Number](t testing.TB, x []T) []T {
	return place(region(t, size(x)), x)
}

func size[T Number](x []T) int {
	var element T
	return len(x) * int(unsafe.Sizeof(element))
}

func place[T Number](mem []byte, x []T) []T {
	if len(x) == 0 {
		return nil
	}
	y := unsafe.Slice((*T)(unsafe.Pointer(&mem[0])), len(x))
	copy(y, x)
	return y
}
