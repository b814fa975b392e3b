//go:build linux || darwin

package guard

import (
	"os"
	"syscall"
	"testing"
)

// region maps at least size bytes between two inaccessible pages.
func region(t testing.TB, size int) []byte {
	page := os.Getpagesize()
	size = (size/page + 1) * page
	mem, err := syscall.Mmap(-1, 0, size+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := syscall.Munmap(mem); err != nil {
			t.Error(err)
		}
	})
	inner := mem[page : page+size]
	if err := syscall.Mprotect(inner, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return inner
}
