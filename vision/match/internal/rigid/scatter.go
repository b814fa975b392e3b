package rigid

import (
	"github.com/proxystep/proxystep/linalg"
	"github.com/proxystep/proxystep/vision/match/internal/graph"
)

// Scatter returns the sums of squares of the links' points along their principal
// axes, greatest first, as the mean of the two sets'. It ignores the weights.
func Scatter(links []Link) (scatter [3]float64) {
	for _, point := range [...]func(*Link) *graph.Point{
		func(l *Link) *graph.Point { return &l.P },
		func(l *Link) *graph.Point { return &l.Q },
	} {
		var mean graph.Point
		for k := range links {
			for a, x := range point(&links[k]) {
				mean[a] += x / float64(len(links))
			}
		}
		var sums, axes [9]float64
		for k := range links {
			p := point(&links[k])
			x, y, z := p[0]-mean[0], p[1]-mean[1], p[2]-mean[2]
			sums[0], sums[1], sums[2] = sums[0]+x*x, sums[1]+x*y, sums[2]+x*z
			sums[4], sums[5], sums[8] = sums[4]+y*y, sums[5]+y*z, sums[8]+z*z
		}
		sums[3], sums[6], sums[7] = sums[1], sums[2], sums[5]
		var values [3]float64
		if linalg.Eigen3(&values, &axes, &sums) == nil {
			for a := range scatter {
				scatter[a] += max(values[a], 0) / 2
			}
		}
	}
	return scatter
}
