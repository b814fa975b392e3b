package cpu

import (
	"strconv"
	"strings"
)

// darwinKeepsMasks reports whether the Darwin kernel of a release, such as
// "21.3.0", is known to restore AVX-512's mask registers after a signal. Those
// before 21.3 (macOS 12.2) may not, and Go preempts goroutines with signals.
func darwinKeepsMasks(release string) bool {
	first, rest, _ := strings.Cut(release, ".")
	second, _, _ := strings.Cut(rest, ".")
	major, _ := strconv.Atoi(first)
	minor, _ := strconv.Atoi(second)
	return major > 21 || major == 21 && minor >= 3
}
