package alloc

import "testing"

var kept []byte

func TestCountSeesAnAllocationThatRecurs(t *testing.T) {
	if got := Count(func() { kept = make([]byte, 64+len(kept)%2) }); got != 1 {
		t.Errorf("%v allocations, want 1", got)
	}
}
