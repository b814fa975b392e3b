// Package api holds what the exported packages do alike with their callers'
// values: refuse nil, find optional methods, and name constants.
package api

import (
	"fmt"
	"reflect"
)

// IsNil reports whether v is nil or holds a nil pointer, as it does when the
// error of a constructor was ignored.
func IsNil(v any) bool {
	value := reflect.ValueOf(v)
	return v == nil || value.Kind() == reflect.Pointer && value.IsNil()
}

// Optional returns v as the optional interface I, unless v may have inherited
// that from an embedded field. A type that embeds a matrix and replaces its
// Apply would otherwise offer the shortcuts of another matrix. It can allocate,
// so it belongs in a constructor.
func Optional[I, V any](v V) (found I, ok bool) {
	t, wanted := reflect.TypeOf(v), reflect.TypeFor[I]()
	if t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	for i := 0; t != nil && t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if f := t.Field(i); f.Anonymous && (f.Type.Implements(wanted) || reflect.PointerTo(f.Type).Implements(wanted)) {
			return found, false
		}
	}
	found, ok = any(v).(I)
	return found, ok
}

// Name returns the name of a constant that counts from zero.
func Name[T ~int](value T, names ...string) string {
	if value < 0 || int(value) >= len(names) {
		return fmt.Sprintf("unknown(%d)", int(value))
	}
	return names[value]
}
