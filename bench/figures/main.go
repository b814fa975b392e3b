// Figures reruns the experiments of Bai and Bartoli's paper and draws them:
//
//	go -C bench/figures run .
//
// Arguments name the figures to draw; without any it draws all. It is a module
// of its own, so that gonum/plot never reaches a user's build.
package main

import (
	"flag"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/proxystep/proxystep/bench/internal/instance"
)

type figure struct {
	name string
	draw func(runs int) page // with so many random runs for each point
}

var figures = []figure{
	{"step", stepMap},
	{"convergence", convergence},
	{"strategies", strategies},
	{"manpg", manPG},
	{"timing", timing},
	{"condition", conditioning},
	{"association", associationAccuracy},
	{"selfcal", selfCalibration},
	{"ratios", ratios},
}

func main() {
	log.SetFlags(0)
	out := flag.String("out", filepath.Join("..", "..", "docs", "figures"), "the `folder` to write to")
	runs := flag.Int("runs", 50, "random runs for each point")
	flag.Parse()
	if *runs < 1 {
		log.Fatal("-runs must be at least 1")
	}
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(figures, func(f figure) bool { return f.name == name }) {
			log.Fatalf("there is no figure %q", name)
		}
	}
	if err := os.MkdirAll(*out, 0o777); err != nil {
		log.Fatal(err)
	}
	for _, f := range figures {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), f.name) {
			continue
		}
		path := filepath.Join(*out, f.name+".png")
		if err := f.draw(*runs).save(path); err != nil {
			log.Fatal(err)
		}
		log.Print(path)
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

type example struct {
	name string
	*instance.Instance
}

// examples returns one problem from each of the paper's applications.
func examples() []example {
	return []example{
		{"nuclear (fundamental matrix)", instance.Fundamental(seeded())},
		{"l1 (association)", instance.Association(seeded(), 20)},
		{"nuclear-spectral (self-calibration)", instance.Quadric(seeded())},
	}
}
