package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/proxystep/proxystep/internal/testkit/dataset"
	"github.com/proxystep/proxystep/internal/testkit/twoview"
)

// readKeys holds the keys that tell what was read, and those that number rows.
type readKeys struct {
	Input []struct {
		File, Format  string
		Rows, Columns int
		Header        []string
		LeftOut       []struct {
			Reason        string
			Rows, Columns []int
		} `json:"left_out"`
	}
	Explained         []float64
	Inliers, Outliers []int
	Matches           [][2]int
}

// pointRows returns twelve points in space, each moved by shift and followed by suffix.
func pointRows(shift float64, suffix string) (rows string) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 12 {
		rows += fmt.Sprintf("%.4f %.4f %.4f%s\n", shift+9*rng.Float64(), shift+9*rng.Float64(), shift+9*rng.Float64(), suffix)
	}
	return rows
}

// expectShifted checks that there are n matches, each of row j+shift with row j.
func (r readKeys) expectShifted(t *testing.T, n, shift int) {
	t.Helper()
	if len(r.Matches) != n || slices.ContainsFunc(r.Matches, func(m [2]int) bool { return m[0] != m[1]+shift }) {
		t.Errorf("matches %v, want %d with a shift of %d", r.Matches, n, shift)
	}
}

func TestReportSaysWhatWasRead(t *testing.T) {
	path := tempFile(t, "a.csv", "GeneID,a\n70157,1.5\n672,3.5\n9,NA\n348,5.5\nTotal,10.5\n")
	invoke("spca", path).expect(t, exitInput, "--drop-missing")
	r := invokeJSON[readKeys](t, "spca", path, "--drop-missing")
	want := "[{" + path + " CSV 3 1 [a] [{a summary of the other rows [4] []} {a value is missing [2] []} {row names [] [0]}]}]"
	if fmt.Sprint(r.Input) != want || math.Abs(r.Explained[0]-4) > 1e-12 {
		t.Errorf("%+v", r)
	}
	report := invoke("spca", path, "--drop-missing").expect(t, exitDone, "1 of 4 rows").stdout
	if !regexp.MustCompile(`\ninput +\S*a.csv: CSV, 3 rows of 1 column, .*"GeneID".*\n\n`).MatchString(report) {
		t.Errorf("the report is\n%s", report)
	}
}

func TestAdviceIsForOneFile(t *testing.T) {
	advice := regexp.MustCompile(`(--\S+) ([^ @]+@)('[^']*'|[^ ,\n]+)`)
	plain := tempFile(t, "b.txt", pointRows(3, ""))
	for _, file := range []string{pointRows(0, " 9 9 9"), "7 7\n" + pointRows(0, ""), pointRows(0, "") + "The end\n"} {
		path := tempFile(t, "a @1.txt", file)
		flag := advice.FindStringSubmatch(invoke("match", path, plain).expect(t, exitInput).stderr)
		if flag == nil {
			t.Fatalf("no advice for %q", file)
		}
		invokeJSON[readKeys](t, "match", path, plain, flag[1], flag[2]+strings.Trim(flag[3], "'")).expectShifted(t, 12, 0)
	}
	invoke("match", tempFile(t, "a.txt", "12\n"+pointRows(0, "")), plain, "--skip", "1").expect(t, exitDone, "b.txt: line 1: --skip 1 takes")

	matrix, start := tempFile(t, "A.csv", "a@b,c\n2,1\n1,2\n"), tempFile(t, "x.txt", "3,000\t1,000\n")
	invoke("solve", matrix, "--x0", start).expect(t, exitInput, "@"+shellWord(start))
	invoke("solve", matrix, "--x0="+start, "--decimal", "comma@"+start, "--columns", "a@b,c").expect(t, exitDone)
	invoke("solve", matrix, "--skip", "1@elsewhere").expect(t, exitUsage)
}

func TestMatchesKeepTheirRows(t *testing.T) {
	p, q := tempFile(t, "p.txt", "nan nan nan\n"+pointRows(0, "")), tempFile(t, "q.txt", pointRows(3, ""))
	invokeJSON[readKeys](t, "match", p, q, "--drop-missing").expectShifted(t, 12, 1)
	pairs := "0 0\n"
	for j := range 12 {
		pairs += fmt.Sprintln(j+1, j)
	}
	o := invoke("match", p, q, "--drop-missing", "--json", "--candidates", tempFile(t, "c.txt", pairs))
	decodeJSON[readKeys](t, o.expect(t, exitDone, "one of its points was left out")).expectShifted(t, 12, 1)
}

// A square fits itself in several ways, so the candidates' third column decides.
func TestLeastDistanceIsBest(t *testing.T) {
	square := tempFile(t, "square.txt", "0 0\n10 0\n10 10\n0 10\n")
	for name, values := range map[string][2]int{"distance": {12, 240}, "Hamming dist": {12, 240}, "cost": {1, 2}, "score": {2, 1}} {
		pairs := "queryIdx,trainIdx," + name + "\n"
		for i := range 4 {
			pairs += fmt.Sprintf("%d,%d,%d\n%d,%d,%d\n", i, i, values[0], i, (i+1)%4, values[1])
		}
		invokeJSON[readKeys](t, "match", square, square, "--candidates", tempFile(t, "c.csv", pairs)).expectShifted(t, 4, 0)
	}
}

// A row of gaps at the top adds one to each number that the result gives for a row.
func expectRowsMoved(t *testing.T, path string, rows func(path string) []int) {
	content, _ := os.ReadFile(path)
	before, after := rows(path), rows(tempFile(t, "gap.txt", "NA NA NA NA\n"+string(content)))
	if len(before) == 0 || !slices.EqualFunc(before, after, func(a, b int) bool { return b == a+1 }) {
		t.Errorf("rows %v became %v", before, after)
	}
}

func TestInliersKeepTheirRows(t *testing.T) {
	_, path := sceneFile(t, twoview.Scene{Outliers: 0.2}, false)
	expectRowsMoved(t, path, func(path string) []int {
		return invokeJSON[readKeys](t, "fundamental", path, "--robust", "--drop-missing").Inliers
	})
}

func TestOutliersKeepTheirRows(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under emulation")
	}
	expectRowsMoved(t, dataset.Path(t, "multiview/house/tracks.txt"), func(path string) []int {
		return invokeJSON[readKeys](t, "selfcal", "--tracks", path, "--size", "768x576", "--drop-missing").Outliers
	})
}

func TestNewSamplesAreReadAlike(t *testing.T) {
	fitted, fresh := tempFile(t, "a.csv", "7,9\n1,5\n3,5\n"), tempFile(t, "b.csv", "7,9\nNA,5\n6,5\n")
	o := invoke("spca", fitted, "--header", "yes", "--drop-missing", "--transform", fresh, "--scores", "-").expect(t, exitDone)
	if !strings.HasSuffix(o.stdout, "0\n\"1\",4\n") {
		t.Errorf("the scores are\n%s", o.stdout)
	}
}
