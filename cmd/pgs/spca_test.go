package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxystep/proxystep/internal/testkit/dataset"
)

// spcaSamples has the covariance [[4, 2, 0, 0], [2, 1, 0, 0], [0, 0, 3, 0], 0]·4/3.
const spcaSamples = `height,reach,age,site
12,6,1.7320508075688772,5
12,6,-1.7320508075688772,5
8,4,1.7320508075688772,5
8,4,-1.7320508075688772,5
`

func TestSPCAKnownAnswers(t *testing.T) {
	path, a, b := tempFile(t, "samples.csv", spcaSamples), 2/math.Sqrt(5), 1/math.Sqrt(5)
	for flags, want := range map[string][]float64{ // the loadings, then explained
		"":                            {a, b, 0, 0, 20.0 / 3},
		"--l1 0 --components 2":       {a, b, 0, 0, 0, 0, 1, 0, 20.0 / 3, 4},
		"--l1 1e6":                    {1, 0, 0, 0, 16.0 / 3},
		"--nonzeros 1 --components 2": {1, 0, 0, 0, 0, 0, 1, 0, 16.0 / 3, 4},
		"--nonzeros 2 --standardize":  {math.Sqrt(0.5), math.Sqrt(0.5), 0, 0, 2},
	} {
		r := invokeJSON[spcaReport](t, append(strings.Fields("spca "+flags), path)...)
		if got := append(slices.Concat(r.Loadings...), r.Explained...); !floats.EqualApprox(got, want, 1e-9) || r.Seconds <= 0 {
			t.Errorf("%q: got %v, want %v", flags, got, want)
		}
	}
}

func TestSPCAPitprops(t *testing.T) {
	r := invokeJSON[spcaReport](t, "spca", dataset.Path(t, "matrices/pitprops.txt"), "--covariance", "--l1", "1", "--repeat", "3")
	if math.Abs(r.Objective+1.398888743) > 1e-9 || r.Nonzeros[0] != 7 || r.Total != 13 || r.Ratios[0] != r.Explained[0]/13 {
		t.Errorf("got %+v", r)
	}
}

func TestSPCASymmetrizes(t *testing.T) {
	path := tempTable(t, 2, []float64{2, 0.99, 1.01, 2})
	invoke("spca", path, "--covariance").expect(t, exitInput, "--symmetrize")
	invoke("spca", path, "--symmetrize").expect(t, exitUsage, "needs --covariance")
	if r := invokeJSON[spcaReport](t, "spca", path, "--covariance", "--symmetrize"); math.Abs(r.Explained[0]-3) > 1e-12 || r.Method != "auto" {
		t.Errorf("got %+v, want 3 explained by auto", r)
	}
}

func TestSPCANamesVariables(t *testing.T) {
	output := filepath.Join(t.TempDir(), "loadings.csv")
	o := invokeWith(t.Context(), spcaSamples, "spca", "-", "--nonzeros", "1", "--output", output).expect(t, exitDone)
	if want := "explains 5.33333 (50.0%, 50.0% so far)\n   1.0000  height\n"; !strings.HasSuffix(o.stdout, want) {
		t.Errorf("the report does not end in %q:\n%s", want, o.stdout)
	}
	got, err := os.ReadFile(output)
	if want := ",component0\n\"height\",1\n\"reach\",0\n\"age\",0\n\"site\",0\n"; string(got) != want {
		t.Errorf("wrote %q (error %v), want %q", got, err, want)
	}
}

func TestSPCAFailures(t *testing.T) {
	path := tempFile(t, "samples.csv", spcaSamples)
	invoke("spca", path, "--l1", "1", "--nonzeros", "2").expect(t, exitUsage, "not both")
	invoke("spca", path, "--nonzeros", "0").expect(t, exitUsage, "--nonzeros")
	invoke("spca", path, "--nonzeros", "5").expect(t, exitInput, "samples.csv", "5 nonzeros among 4")
	invoke("spca", path, "--components", "3").expect(t, exitInput, "rank 2")
	invoke("spca", path, "--max-memory", "1K").expect(t, exitInput, "too large")
	invoke("spca", tempTable(t, 3, []float64{1, 2, 3, 4, 5, 7}), "--covariance").expect(t, exitInput, "leave out --covariance")
	invoke("spca", tempTable(t, 2, []float64{1, 2, 1, 2})).expect(t, exitInput, "constant")
	o := invoke("spca", path, "--l1", "1", "--max-iter", "1", "--json").expect(t, exitBudget, "max-iter")
	if r := decodeJSON[spcaReport](t, o); math.Abs(floats.Norm(r.Loadings[0], 2)-1) > 1e-12 {
		t.Errorf("stopped early with loadings %v", r.Loadings)
	}
}
