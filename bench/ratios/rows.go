package main

import (
	"fmt"
	"slices"
)

func comparisons() []comparison { return slices.Concat(solves(), applications(), kernels()) }

// versus compares two implementations of a benchmark.
func versus(benchmark, ours string, peers ...string) []pair {
	p := pair{ours: benchmark + "/impl=" + ours}
	for _, peer := range peers {
		p.peers = append(p.peers, benchmark+"/impl="+peer)
	}
	return []pair{p}
}

func solves() (rows []comparison) {
	for _, peer := range []struct {
		label string
		impls []string
	}{
		{"the paper's fastest method", []string{"literal"}},
		{"ManPG or AManPG", []string{"manpg", "amanpg"}},
		{"ManPG or AManPG, step tuned", []string{"tuned"}},
	} {
		mean := comparison{"l1 solve, geometric mean", peer.label, 1, nil}
		for _, problem := range []string{
			"association/n=400", "association/n=1024", "association/n=2025", "association/n=4096",
			"spca/n=400", "spca/n=1024", "spca/n=2048", "spca/n=4096",
		} {
			mean.pairs = append(mean.pairs, versus("L1/problem="+problem, "proxystep", peer.impls...)...)
		}
		rows = append(rows, mean)
	}
	const literal = "the paper's fastest method"
	return append(rows,
		comparison{"l1 solve, association, n = 400", literal, 1, versus("L1/problem=association/n=400", "proxystep", "literal")},
		comparison{"l1 solve, sparse PCA, n = 4096", literal, 1, versus("L1/problem=spca/n=4096", "proxystep", "literal")},
		comparison{"two solvers on one operator, n = 400", "one solver", 1, []pair{{"Shared/n=400/solvers=2", []string{"Shared/n=400/solvers=1"}}}},
	)
}

func applications() (rows []comparison) {
	for _, method := range []string{"auto", "sampson"} {
		for _, n := range []int{100, 1000} {
			rows = append(rows, comparison{fmt.Sprintf("fundamental, %s, %d matches", method, n), "OpenCV 8-point",
				1, versus(fmt.Sprint("Fundamental/n=", n), method, "opencv")})
		}
	}
	rows = append(rows, comparison{"fundamental, robust", "OpenCV USAC_MAGSAC", 1, versus("Robust", "proxystep", "opencv")})

	// These peers are not run: their times are known in units of this product.
	dsymv := versus("Symv/n=400", "", "openblas", "openblas-upper")[0].peers
	for _, c := range []struct {
		work, benchmark, peer string
		calls                 float64
	}{
		{"match, 1000 candidates", "Match/n=1000", "CLIPPER", 5400},
		{"match, 4000 candidates", "Match/n=4000", "CLIPPER", 158_000},
		{"spca, 50 x 400", "AccurateSPCA/m=50/n=400", "ROPTLIB AManPG", 340},
		{"spca, 50 x 4096", "AccurateSPCA/m=50/n=4096", "ROPTLIB AManPG", 4240},
	} {
		rows = append(rows, comparison{c.work, c.peer + ", scaled", c.calls, []pair{{c.benchmark + "/impl=proxystep", dsymv}}})
	}
	return append(rows, comparison{"selfcal, 7 cameras", "gonum linear solve", 1, versus("Selfcal/cameras=7", "auto", "gonum")})
}

func kernels() (rows []comparison) {
	for _, n := range []int{9, 64, 400, 4096} {
		rows = append(rows, comparison{fmt.Sprint("product, n = ", n), "OpenBLAS dsymv", 1,
			versus(fmt.Sprint("Symv/n=", n), "proxystep", "openblas", "openblas-upper")})
	}
	return append(rows,
		comparison{"portable product, n = 400", "gonum Dsymv", 1, versus("Symv/n=400", "generic", "gonum", "gonum-upper")},
		comparison{"soft threshold in place, n = 4096", "branch-free Go", 1, versus("SoftThreshold/n=4096/dst=same", "proxystep", "loop")},
		comparison{"Cholesky and solve, n = 9", "gonum", 1, versus("Cholesky/n=9", "proxystep", "gonum")},
		comparison{"Cholesky and solve, n = 400", "gonum", 1, versus("Cholesky/n=400", "proxystep", "gonum")},
		comparison{"SVD, 3x3", "gonum", 1, versus("SVD/n=3", "proxystep", "gonum")},
		comparison{"symmetric eigen, 4x4", "gonum", 1, versus("Eigen/n=4", "proxystep", "gonum")},
	)
}
