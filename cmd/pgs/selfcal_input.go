package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/proxystep/proxystep/internal/table"
	"github.com/proxystep/proxystep/vision/selfcal"
)

// selfcalCameras reads a file of cameras, and calibrates them.
func selfcalCameras(c *call, calibrator *selfcal.Calibrator, path string, result *selfcal.Result) (timing, error) {
	t, err := c.read(path, table.Want{Columns: []int{4, 12}, Layout: "a row of a 3 x 4 camera, or a whole one", Whole: true})
	if err != nil {
		return timing{}, err
	}
	if len(t.Data)%12 != 0 {
		return timing{}, fmt.Errorf("%s: %d rows do not make whole cameras of 3 rows each", t.Name, t.Rows)
	}
	var cameras [][3][4]float64
	for v := t.Data; len(v) > 0; v = v[12:] {
		cameras = append(cameras, [3][4]float64{[4]float64(v), [4]float64(v[4:]), [4]float64(v[8:])})
	}
	return c.measure(func(context.Context) (err error) {
		if *result, err = calibrator.Calibrate(cameras); err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
		return nil
	})
}

// selfcalTracks reads a file of tracks, and reconstructs their scene.
func selfcalTracks(c *call, calibrator *selfcal.Calibrator, path string, scene *selfcal.Reconstruction) (timing, error) {
	t, err := c.read(path, table.Want{Columns: []int{4}, Layout: "point view x y"})
	if err != nil {
		return timing{}, err
	}
	observations := make([]selfcal.Observation, t.Rows)
	for i := range observations {
		point, pointErr := t.Index(i, 0)
		view, viewErr := t.Index(i, 1)
		if err := cmp.Or(pointErr, viewErr); err != nil {
			return timing{}, err
		}
		observations[i] = selfcal.Observation{Point: point, View: view, X: t.Row(i)[2], Y: t.Row(i)[3]}
	}
	if err := c.maxMemory.Allow(fmt.Sprintf("a reconstruction from %d observations", t.Rows), reconstructionBytes(observations)); err != nil {
		return timing{}, err
	}
	took, err := c.measure(func(ctx context.Context) (err error) {
		if *scene, err = calibrator.ReconstructContext(ctx, observations); err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
		return nil
	})
	scene.Outliers = fileRows(t, scene.Outliers)
	return took, err
}

// reconstructionBytes bounds the memory of a reconstruction: some for each
// observation, and a 12 x 12 block for each view and each earlier one, back to
// the first with which it shares a point.
func reconstructionBytes(observations []selfcal.Observation) float64 {
	first, reach := make(map[int]int), make(map[int]int)
	for _, o := range observations {
		if view, ok := first[o.Point]; !ok || o.View < view {
			first[o.Point] = o.View
		}
	}
	for _, o := range observations {
		reach[o.View] = max(reach[o.View], o.View-first[o.Point]+1)
	}
	bytes := 600 * float64(len(observations))
	for _, blocks := range reach {
		bytes += 2 * 8 * 12 * 12 * float64(min(blocks, len(reach)))
	}
	return bytes
}
