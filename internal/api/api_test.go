package api

import (
	"bytes"
	"io"
	"testing"
)

func TestOptionalIgnoresInheritedMethods(t *testing.T) {
	type byPointer struct{ *bytes.Buffer }
	type byValue struct{ bytes.Buffer }
	type twice struct{ byPointer }
	for _, c := range []struct {
		reader io.Reader
		want   bool
	}{
		{new(bytes.Buffer), true},
		{io.LimitReader(nil, 1), false},
		{byPointer{}, false},
		{&byValue{}, false},
		{twice{}, false},
		{nil, false},
	} {
		if _, got := Optional[io.WriterTo](c.reader); got != c.want {
			t.Errorf("%T: found is %v, want %v", c.reader, got, c.want)
		}
	}
}
