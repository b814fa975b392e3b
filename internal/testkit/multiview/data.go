package multiview

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxystep/proxystep/internal/testkit/dataset"
)

// Load reads a public data set such as "house", and the size of its images. It
// skips the test if the set is absent. Some sets have cameras only. A set that was
// published as the mirror image of its scene is turned the right way round.
func Load(t testing.TB, name string) (s Scene, width, height float64) {
	t.Helper()
	folder := dataset.Path(t, "multiview/"+name)
	read := func(file string) (values []float64) {
		text, err := os.ReadFile(filepath.Join(folder, file))
		if err != nil && !os.IsNotExist(err) {
			t.Fatal(err)
		}
		for _, word := range strings.Fields(string(text)) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			values = append(values, v)
		}
		return values
	}
	for v := read("cameras.txt"); len(v) > 0; v = v[12:] {
		p := [3][4]float64{[4]float64(v), [4]float64(v[4:]), [4]float64(v[8:])}
		k := Intrinsics(p)
		s.Cameras, s.Focals = append(s.Cameras, p), append(s.Focals, (k[0][0]+k[1][1])/2)
	}
	for v := read("points3d.txt"); len(v) > 0; v = v[3:] {
		s.Points = append(s.Points, [3]float64(v))
	}
	for v := read("tracks.txt"); len(v) > 0; v = v[4:] {
		s.Observations = append(s.Observations, Observation{int(v[0]), int(v[1]), v[2], v[3]})
	}
	s.unmirror()
	size := read("size.txt")
	return s, size[0], size[1]
}

// unmirror reflects the scene in the origin if its points lie behind the cameras.
func (s *Scene) unmirror() {
	if len(s.Observations) == 0 {
		return
	}
	o := s.Observations[0]
	p := s.Cameras[o.View]
	_, _, depth := Project(p, s.Points[o.Point])
	if depth*mat.Det(mat.NewDense(3, 3, slices.Concat(p[0][:3], p[1][:3], p[2][:3]))) > 0 {
		return
	}
	for j, x := range s.Points {
		s.Points[j] = [3]float64{-x[0], -x[1], -x[2]}
	}
	for i := range s.Cameras {
		for k := range 3 {
			s.Cameras[i][k][3] *= -1
		}
	}
}
