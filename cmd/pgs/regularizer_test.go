package main

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/proxystep/proxystep/prox"
)

// regularizerFrom builds the regulariser of a command line for six variables.
// In it, FILE stands for a file of the given numbers.
func regularizerFrom(t *testing.T, line, numbers string) (prox.Regularizer, error) {
	args := strings.Fields(line)
	for k := range args {
		args[k] = strings.ReplaceAll(args[k], "FILE", tempFile(t, "numbers.txt", numbers))
	}
	c := newCall(t.Context(), command{name: "test"}, args, nil, io.Discard, io.Discard)
	build := declareRegularizer(c)
	if _, err := c.parse(0, 0); err != nil {
		return nil, err
	}
	return build(6)
}

func TestRegularizerFlags(t *testing.T) {
	// As 2×3, x has the singular values 12 and 5. As a symmetric 3×3 matrix it is
	// [[3, −√8], [−√8, 0]] beside −12, with the singular values 12, (√41 ± 3)/2.
	x := []float64{3, -4, 0, 0, 0, -12}
	for _, c := range []struct {
		line, numbers string
		want          float64
	}{
		{"--l1 2", "", 38},
		{"--l1 2 --scale 3 --nuclear 0 --shape 2x3", "", 114},
		{"--l1-weights FILE", "1 0 1 1 1 2", 27},
		{"--l1-weights FILE --l1 2", "1 0 1 1 1 2", 54},
		{"--linf 2", "", 24},
		{"--linf 2 --l1 1", "", 43},
		{"--sorted-l1 FILE", "3 2 1 0 0 0", 47},
		{"--group 2 --group-size 4", "", 34},
		{"--group 2 --l1 1 --groups FILE", "70 5 5 5 5 5", 25 + 2*math.Sqrt(160)},
		{"--group-weights FILE --group-size 2", "1 7 2", 29},
		{"--tv 2", "", 46},
		{"--tv 2 --l1 1", "", 65},
		{"--nuclear 2 --shape 2x3", "", 34},
		{"--nuclear 1 --spectral 2 --shape sym", "", 36 + math.Sqrt(41)},
		{"--ky-fan 2 --ky-fan-k 2 --shape sym", "", 27 + math.Sqrt(41)},
		{"--sorted-nuclear FILE --shape 2X3", "3 1", 41},
		{"--block 2:nuclear=1,shape=1x2 --block 3 --block 1:l1=1,scale=2 --scale 10", "", 290},
		{"--block 2:l1-weights=FILE --block 4:tv=1", "0 2", 20},
		{"--nonnegative --scale 0", "", math.Inf(1)},
		{"--nonnegative --block 3:tv=1 --block 3", "", math.Inf(1)},
		{"--psd --shape sym", "", math.Inf(1)},
		{"--block 1:nonnegative,l1=2 --block 1 --block 3:psd,shape=sym,nuclear=1 --block 1", "", 6},
		{"--orthogonal-to FILE --l1 2", "4 3 1 0 0 0\n0 3 0 0 5 -1", 38},
		{"--orthogonal-to FILE --l1 2", "4\n3\n1\n0\n0\n0", 38},
		{"--orthogonal-to FILE", "1 1 1 1 1 1", math.Inf(1)},
	} {
		h, err := regularizerFrom(t, c.line, c.numbers)
		if err != nil {
			t.Errorf("%s: %v", c.line, err)
		} else if got := h.Value(x); got != c.want && !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s: h(x) = %v, want %v", c.line, got, c.want)
		}
	}
	for _, line := range []string{"", "--l1 0", "--scale 2", "--nonnegative=false", "--nuclear 0 --shape 2x3"} {
		if h, err := regularizerFrom(t, line, ""); h != nil || err != nil {
			t.Errorf("%q: got %v and %v, want no regulariser", line, h, err)
		}
	}
}

func TestRegularizerFailures(t *testing.T) {
	for _, c := range []struct {
		line, numbers string
		status        int
		phrase        string
	}{
		{"--l1 -1", "", exitUsage, "zero or more"},
		{"--nuclear 1", "", exitUsage, "--nuclear needs --shape"},
		{"--shape 2x3", "", exitUsage, "--shape needs --nuclear"},
		{"--nuclear 1 --shape 6", "", exitUsage, "want RxC"},
		{"--nuclear 1 --shape 2x3 --l1 1", "", exitUsage, "--l1 and --nuclear"},
		{"--tv 1 --linf 1", "", exitUsage, "--linf and --tv"},
		{"--group 1", "", exitUsage, "--groups or --group-size"},
		{"--group 1 --groups FILE --group-size 2", "", exitUsage, "not both"},
		{"--ky-fan 1 --shape 2x3", "", exitUsage, "--ky-fan-k"},
		{"--block 6:l1=1 --l1 1", "", exitUsage, "inside a block"},
		{"--block 6:l2=1", "", exitUsage, "l2"},
		{"--block l1=1", "", exitUsage, "N:FLAG=VALUE"},
		{"--block 6:nuclear=1", "", exitUsage, "block 0: --nuclear needs"},
		{"--block 4:l1=1", "", exitInput, "--block 2"},
		{"--block 4 --block 4", "", exitInput, "more than the 6"},
		{"--nuclear 1 --shape 3x3", "", exitInput, "does not hold 6"},
		{"--block 5:spectral=1,shape=sym --block 1", "", exitInput, "3 or 6, not 5"},
		{"--ky-fan 1 --ky-fan-k 3 --shape 2x3", "", exitInput, "2 singular values"},
		{"--l1-weights FILE", "1 2", exitInput, "2 values for 6 variables"},
		{"--l1-weights FILE", "1 1 1 -1 1 1", exitInput, "numbers.txt: prox: invalid weight"},
		{"--sorted-l1 FILE --l1 5", "1 1 1 1 1 -1", exitInput, "negative"},
		{"--sorted-nuclear FILE --shape 2x3", "1 2", exitInput, "not convex"},
		{"--group 1 --groups FILE", "0 0 0 1 1 1.5", exitInput, "1.5"},
		{"--psd", "", exitUsage, "--psd needs --shape sym"},
		{"--psd --shape 2x3", "", exitUsage, "--psd needs --shape sym"},
		{"--psd --shape sym --l1 1", "", exitUsage, "only with the norms of matrices"},
		{"--psd --shape sym --nonnegative", "", exitUsage, "--psd and --nonnegative"},
		{"--nonnegative --nuclear 1 --shape 2x3", "", exitUsage, "only with the norms of vectors"},
		{"--orthogonal-to FILE --tv 1", "1 1 1 1 1 1", exitUsage, "only with --l1"},
		{"--orthogonal-to FILE", "1 1 1\n1 2 3", exitInput, "rows of 3 values, for 6"},
	} {
		_, err := regularizerFrom(t, c.line, c.numbers)
		if err == nil || exitStatus(err) != c.status || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%s: got %v, want status %d and %q", c.line, err, c.status, c.phrase)
		}
	}
}
