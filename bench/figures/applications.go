package main

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"

	"github.com/proxystep/proxystep/bench/internal/association"
	"github.com/proxystep/proxystep/bench/internal/critical"
	"github.com/proxystep/proxystep/internal/testkit/problem"
)

// sweep draws a curve for each method, whose values at x are given by measure.
func (p *panel) sweep(methods []string, xs []float64, measure func(x float64) []float64) *panel {
	curves := make([][]float64, len(methods))
	for _, x := range xs {
		for k, y := range measure(x) {
			curves[k] = append(curves[k], y)
		}
	}
	for k, method := range methods {
		p.curve(method, xs, curves[k])
	}
	return p
}

// associationAccuracy draws the correct matches against noise and outliers.
func associationAccuracy(runs int) page {
	const y = "correct matches of 20"
	methods := []string{"spectral", "pgs", "RRWM", "auto"}
	correct := func(noise, outliers float64) []float64 {
		c := problem.Must(association.Run(noise, int(outliers), runs, 1))
		return []float64{c.Spectral, c.PGS, c.RRWM, c.Auto}
	}
	row := []*panel{
		newPanel("no outliers", "noise", y).sweep(methods, []float64{0, 2, 4, 6, 8, 10, 12, 14},
			func(noise float64) []float64 { return correct(noise, 0) }),
		newPanel("noise 2", "outliers in each set", y).sweep(methods, []float64{0, 5, 10, 15, 20, 25, 30},
			func(outliers float64) []float64 { return correct(2, outliers) }),
	}
	for _, p := range row {
		p.Legend.Top, p.Legend.Left = false, true
	}
	return page{row}
}

// selfCalibration draws the median shape error as the cameras approach the
// critical motion, and at that motion as the image noise grows.
func selfCalibration(runs int) page {
	const y = "median shape error, %"
	var methods []string
	for _, method := range critical.Methods {
		methods = append(methods, method.String())
	}
	medians := func(cameraNoise, imageNoise float64) (percent []float64) {
		errors := problem.Must(critical.Run(cameraNoise, imageNoise, runs, 1))
		for _, method := range critical.Methods {
			percent = append(percent, 100*errors[method].Median())
		}
		return percent
	}
	approach, exact := newPanel("image noise 4 px", "noise in the cameras' aim, radians", y), newPanel("exact critical motion", "image noise, px", y)
	logarithmic(&approach.X, &approach.Y, &exact.Y)
	approach.sweep(methods, floats.LogSpan(make([]float64, 9), 1e-6, 1e-2), func(noise float64) []float64 { return medians(noise, 4) })
	exact.sweep(methods, []float64{0.5, 1, 2, 3, 4, 5, 6}, func(noise float64) []float64 { return medians(0, noise) })
	exact.Legend = plot.NewLegend()
	return page{{approach, exact}}
}
