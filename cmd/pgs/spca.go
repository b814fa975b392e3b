package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/proxystep/proxystep/internal/table"
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/spca"
)

var spcaCommand = command{
	name:    "spca",
	files:   "DATA",
	summary: "find sparse principal components",
	about: `DATA has a sample in each row; a header names the variables. Columns are
centred, and the covariance C divides by one less than the number of samples.
With neither --l1 nor --nonzeros the result is ordinary PCA.`,
	example: `pgs spca samples.csv --standardize --nonzeros 5 --components 3
		pgs spca correlations.txt --covariance --l1 1 --json`,
	run: runSPCA,
}

type spcaReport struct {
	Status     string    `json:"status"`
	Explained  []float64 `json:"explained"`
	Ratios     []float64 `json:"explained_ratio"`
	Total      float64   `json:"total_variance"`
	Objective  float64   `json:"objective"`
	Nonzeros   []int     `json:"nonzeros"`
	Weights    []float64 `json:"weights"`
	Iterations int       `json:"iterations"`
	Method     string    `json:"method"`
	timing
	Loadings [][]float64 `json:"loadings"`
	Means    []float64   `json:"means,omitempty"`
	Scales   []float64   `json:"scales,omitempty"`
	Names    []string    `json:"names,omitempty"`
}

func runSPCA(c *call) error {
	var (
		l1          = c.weightFlag("l1", 0, "minimise -x'Cx + `W` |x|_1; W has the unit of a variance")
		nonzeros    = c.countFlag("nonzeros", 0, "use `K` variables in each component")
		components  = c.countFlag("components", 1, "find `R` components")
		standardize = c.flags.Bool("standardize", false, "scale each variable to unit variance")
		covariance  = c.flags.Bool("covariance", false, "the file is the covariance, not samples")
		symmetrize  = c.flags.Bool("symmetrize", false, "with --covariance, use (C + C')/2, for a file that was rounded unevenly")
		method      = choiceFlag(c, "method", "the `METHOD` of each solve", pgs.Auto, pgs.PGS, pgs.APGS, pgs.AMPGS)
		tol         = c.positiveFlag("tol", 0, "stop each solve at the relative residual `T` (default 1e-8)")
		maxIter     = c.countFlag("max-iter", 100_000, "stop each solve after `N` iterations")
		outputPath  = c.outputFlag("output", "write the loadings to `FILE` as CSV, a variable to a line")
	)
	files, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	if c.isSet("l1") && c.isSet("nonzeros") {
		return usagef("give --l1 or --nonzeros, not both")
	}
	if *symmetrize && !*covariance {
		return usagef("--symmetrize needs --covariance")
	}
	t, data, err := readSPCAData(c, files[0], *covariance, *symmetrize, func(rows, cols, _ float64) float64 {
		return spcaBytes(rows, cols, *nonzeros, *components)
	})
	if err != nil {
		return err
	}
	o := spca.Options{
		L1: *l1, Nonzeros: *nonzeros, Components: *components, Standardize: *standardize, Covariance: *covariance,
		Method: *method, Tol: *tol, MaxIter: *maxIter,
	}
	analyzer, err := spca.New(o)
	if err != nil {
		return err
	}

	var result spca.Result
	took, err := c.measure(func(ctx context.Context) (err error) {
		result, err = analyzer.FitContext(ctx, data, nil)
		return err
	})
	if errors.Is(err, linalg.ErrAsymmetric) {
		err = fmt.Errorf("%w (counted from 0); --symmetrize uses (C + C')/2", err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	r := newSPCAReport(t, o, result, took)
	if err := c.writeFile(*outputPath, r.writeLoadings); err != nil {
		return err
	}
	if err := c.report(r, r.print); err != nil {
		return err
	}
	return c.finish(result.Status)
}

func newSPCAReport(t *table.Table, o spca.Options, result spca.Result, took timing) *spcaReport {
	r := &spcaReport{
		Status: result.Status.String(), Explained: result.Explained, Total: result.Total, Objective: result.Objective,
		Weights: result.Weights, Iterations: result.Iterations, Method: o.Method.String(), timing: took, Loadings: result.Loadings, Names: t.ColNames,
	}
	for k, x := range r.Loadings {
		r.Ratios, r.Nonzeros = append(r.Ratios, r.Explained[k]/r.Total), append(r.Nonzeros, len(support(x)))
	}
	if !o.Covariance {
		r.Means = result.Means
	} else if r.Names == nil {
		r.Names = t.RowNames
	}
	if o.Standardize {
		r.Scales = result.Scales
	}
	return r
}

// name returns the name of variable j, or else its number.
func (r *spcaReport) name(j int) string {
	if r.Names != nil && r.Names[j] != "" {
		return r.Names[j]
	}
	return fmt.Sprintf("x[%d]", j)
}

func (r *spcaReport) print(w io.Writer) {
	field(w, "status", "%s", r.Status)
	field(w, "variance", "%.6g in %d variables", r.Total, len(r.Loadings[0]))
	field(w, "objective", "%.10g", r.Objective)
	field(w, "time", "%v", r.timing)
	sum := 0.0
	for k, x := range r.Loadings {
		sum += r.Ratios[k]
		fmt.Fprintf(w, "\ncomponent %d: nonzeros %d, explains %.6g (%.1f%%, %.1f%% so far)\n", k, r.Nonzeros[k], r.Explained[k], 100*r.Ratios[k], 100*sum)
		for _, j := range greatestEntries(x, min(r.Nonzeros[k], shownEntries)) {
			fmt.Fprintf(w, "  % .4f  %s\n", x[j], r.name(j))
		}
		if left := r.Nonzeros[k] - shownEntries; left > 0 {
			fmt.Fprintf(w, "  and %d smaller; --json or --output gives all\n", left)
		}
	}
}

func (r *spcaReport) writeLoadings(w io.Writer) error {
	for k := range r.Loadings {
		fmt.Fprintf(w, ",component%d", k)
	}
	for j := range r.Loadings[0] {
		fmt.Fprint(w, "\n", csvText(r.name(j)))
		for _, x := range r.Loadings {
			fmt.Fprint(w, ",", x[j])
		}
	}
	fmt.Fprintln(w)
	return nil
}
