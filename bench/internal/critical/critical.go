// Package critical is the self-calibration experiment of Bai and Bartoli: 50
// points in a ball 3 m across, seen from 30 m by 7 cameras on a circle, with a
// focal length of 8000 px. Without camera noise they all look at the points'
// centroid, which is a critical motion for the linear method.
package critical

import (
	"errors"
	"fmt"
	"slices"

	"github.com/proxystep/proxystep/internal/testkit/multiview"
	"github.com/proxystep/proxystep/vision/selfcal"
)

// Methods lists the methods that Run compares.
var Methods = []selfcal.Method{selfcal.Linear, selfcal.Nuclear, selfcal.NuclearSpectral, selfcal.Auto}

// Errors holds a shape error for each scene: the RMS distance from the true
// points after the best similarity, relative to their RMS radius. A scene that a
// method refuses counts as 1, the greatest that the error can be.
type Errors []float64

// Median returns the median error.
func (e Errors) Median() float64 { return multiview.Median(e) }

// Worst returns the greatest error.
func (e Errors) Worst() float64 { return slices.Max(e) }

// Run reconstructs random scenes from their tracks with each method.
// cameraNoise is the deviation of each camera's aim, in radians about each axis,
// and imageNoise that of each image coordinate, in pixels. A seed gives the same
// points, and noise of the same pattern, at every level.
func Run(cameraNoise, imageNoise float64, scenes int, seed uint64) (map[selfcal.Method]Errors, error) {
	all := make(map[selfcal.Method]Errors)
	for _, method := range Methods {
		c, err := selfcal.New(selfcal.Options{Method: method, Width: multiview.Width, Height: multiview.Height})
		if err != nil {
			return nil, err
		}
		for k := range scenes {
			s := multiview.New(seed<<32+uint64(k), multiview.Config{CameraNoise: cameraNoise, ImageNoise: imageNoise})
			r, err := c.Reconstruct(multiview.Tracks[selfcal.Observation](s))
			if err != nil && !errors.Is(err, selfcal.ErrNotSemidefinite) && !errors.Is(err, selfcal.ErrAmbiguous) {
				return nil, fmt.Errorf("scene %d: %w", k, err)
			}
			all[method] = append(all[method], s.ShapeError(r.Points, r.Placed))
		}
	}
	return all, nil
}
