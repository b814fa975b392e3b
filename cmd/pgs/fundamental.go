package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/proxystep/proxystep/pgs"
	"github.com/proxystep/proxystep/vision/fundamental"
)

var fundamentalCommand = command{
	name:    "fundamental",
	files:   "MATCHES",
	summary: "estimate the fundamental matrix of two images from point matches",
	about: `Each row of MATCHES is x1 y1 x2 y2, in pixels. F has rank 2 and unit norm, and
x2' F x1 = 0. The errors are root mean squares, over the inliers with --robust.`,
	example: "pgs fundamental matches.txt --robust --json",
	run:     runFundamental,
}

type fundamentalReport struct {
	F            fundamental.Matrix `json:"F"`
	Method       string             `json:"method"`
	Matches      int                `json:"match_count"`
	Inliers      []int              `json:"inliers,omitzero"`
	Samples      int                `json:"samples,omitzero"`
	Epipolar     float64            `json:"epipolar_error"`
	Sampson      float64            `json:"sampson_error"`
	Reprojection float64            `json:"reprojection_error"`
	Linear       float64            `json:"linear_error,omitzero"`
	Epipoles     [2][3]float64      `json:"epipoles"`
	Ambiguous    bool               `json:"ambiguous"`
	Suspect      bool               `json:"suspect"`
	Status       string             `json:"status"`
	timing
}

func runFundamental(c *call) error {
	method := choiceFlag(c, "method", "the `METHOD` that reaches rank 2",
		fundamental.Auto, fundamental.EightPoint, fundamental.PGS5, fundamental.PGS10, fundamental.PGS)
	sampson := c.flags.Bool("sampson", false, "go on to minimise the Sampson error")
	robust := c.flags.Bool("robust", false, "find the inliers by RANSAC, and fit those")
	threshold := c.positiveFlag("threshold", 1, "the greatest Sampson error of an inlier, in `PX`")
	confidence := c.positiveFlag("confidence", 0.99, "stop RANSAC at this probability `P` of a clean sample")
	maxSamples := c.countFlag("max-samples", 100_000, "stop RANSAC after `N` samples")
	seed := c.flags.Uint64("seed", 0, "the seed `N` of RANSAC's samples")
	weighted := c.flags.Bool("weighted", false, "read each match's weight from a fifth column")
	files, err := c.parse(1, 1)
	if err != nil {
		return err
	}
	estimator, err := fundamental.New(fundamental.Options{
		Method: *method, Sampson: *sampson, Robust: *robust,
		Threshold: *threshold, Confidence: *confidence, MaxSamples: *maxSamples, Seed: *seed,
	})
	if err != nil {
		return usageError{err}
	}
	in, err := readPointMatches(c, files[0], *weighted)
	if err != nil {
		return err
	}

	var result fundamental.Result
	elapsed, err := c.measure(func(ctx context.Context) (err error) {
		result, err = estimator.EstimateContext(ctx, in.p1, in.p2, in.weights)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", in.file.Name, err)
	}
	switch {
	case result.Suspect:
		c.warnf("the errors suggest outliers among the matches; try --robust")
	case result.Ambiguous && *robust && result.Status >= pgs.TimeLimit:
		c.warnf("F is ambiguous: the search was stopped before it could rule out chance or a plane")
	case result.Ambiguous:
		c.warnf("F is ambiguous: a very different one fits nearly as well (is the scene a plane, or the motion a pure rotation?)")
	}

	if *robust {
		in.counted = result.Inliers
	}
	rms := result.F.Errors(in.p1, in.p2, in.counted)
	r := fundamentalReport{
		F: result.F, Method: method.String(), Matches: len(in.p1), Inliers: fileRows(in.file, result.Inliers), Samples: result.Samples,
		Epipolar: rms.Epipolar, Sampson: rms.Sampson, Reprojection: rms.Reprojection,
		Ambiguous: result.Ambiguous, Suspect: result.Suspect, Status: result.Status.String(), timing: elapsed,
	}
	if rms.Linear < math.MaxFloat64 {
		r.Linear = rms.Linear
	}
	r.Epipoles[0], r.Epipoles[1] = r.F.Epipoles()
	if err := c.report(r, r.print); err != nil {
		return err
	}
	return c.finish(result.Status)
}

func (r fundamentalReport) print(w io.Writer) {
	for i, label := range [...]string{"F", "", ""} {
		field(w, label, "% .9e % .9e % .9e", r.F[i][0], r.F[i][1], r.F[i][2])
	}
	field(w, "matches", "%d", r.Matches)
	if r.Inliers != nil {
		field(w, "inliers", "%d (--json lists them)", len(r.Inliers))
	}
	field(w, "epipolar", "%.3g px", r.Epipolar)
	field(w, "reprojection", "%.3g px", r.Reprojection)
	for k, e := range r.Epipoles {
		label := fmt.Sprint("epipole ", k+1)
		if e[2]*e[2] < 1e-20 {
			field(w, label, "at infinity, towards (%.3f, %.3f)", e[0], e[1])
		} else {
			field(w, label, "(%.5g, %.5g)", e[0]/e[2], e[1]/e[2])
		}
	}
	field(w, "time", "%v", r.timing)
}
