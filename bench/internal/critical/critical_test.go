package critical

import (
	"flag"
	"fmt"
	"testing"

	"github.com/proxystep/proxystep/vision/selfcal"
)

var seed = flag.Uint64("seed", 1, "the seed of the scenes")

// With -v, this prints rows of a table in docs/selfcal.md.
func TestCriticalMotion(t *testing.T) {
	levels, scenes := [][2]float64{{0, 1}, {0, 4}, {0.02, 4}}, 50
	if testing.Short() {
		levels, scenes = levels[:1], 9 // the linear method survives one scene in seven
	}
	for _, level := range levels {
		camera, image := level[0], level[1]
		all, err := Run(camera, image, scenes, *seed)
		if err != nil {
			t.Fatal(err)
		}
		row := fmt.Sprintf("| %v | %v |", camera, image)
		for _, m := range Methods {
			e := all[m]
			row += fmt.Sprintf(" %.2f (%.2f) |", 100*e.Median(), 100*e.Worst())
			if m == selfcal.Linear && camera < 0.01 {
				if camera == 0 && image > 0 && e.Median() < 0.5 {
					t.Errorf("noise %v: the linear method has median error %v, and should fail", level, e.Median())
				}
			} else if e.Median() > max(0.005*image, 1e-5) || e.Worst() > 0.05 {
				t.Errorf("noise %v: %v has median error %v, and at worst %v", level, m, e.Median(), e.Worst())
			}
		}
		t.Log(row)
	}
}
