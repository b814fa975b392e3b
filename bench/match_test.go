package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/proxystep/proxystep/bench/internal/association"
	"github.com/proxystep/proxystep/internal/testkit/cloud"
	"github.com/proxystep/proxystep/internal/testkit/dataset"
	"github.com/proxystep/proxystep/internal/testkit/problem"
	"github.com/proxystep/proxystep/vision/match"
)

// The registration problem of the CLIPPER benchmark.
const matchNoise, matchSigma = 0.01, 0.0167

func matchPoints(t testing.TB, name string) []float64 {
	x, err := cloud.Read(dataset.Path(t, "pointsets/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// matchScenes returns a function that matches scene k, in turn, with one matcher.
func matchScenes(t testing.TB, o match.Options, scenes []cloud.Scene) func(k int) match.Result {
	m, err := match.New(o)
	if err != nil {
		t.Fatal(err)
	}
	var calls []func() (match.Result, error)
	for _, s := range scenes {
		p, q := s.Matrices()
		candidates := association.Candidates(s)
		calls = append(calls, func() (match.Result, error) { return m.Match(p, q, candidates) })
	}
	return func(k int) match.Result {
		r, err := calls[k%len(calls)]()
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
}

// matchAccuracy returns the mean precision and recall of run on the scenes.
func matchAccuracy(scenes []cloud.Scene, run func(int) match.Result) (precision, recall float64) {
	for k, s := range scenes {
		p, r := s.Accuracy(association.Indices(run(k).Matches))
		precision, recall = precision+p, recall+r
	}
	return precision / float64(len(scenes)), recall / float64(len(scenes))
}

// matchDraw returns count scenes from one seeded generator.
func matchDraw(count int, seed uint64, draw func(*rand.Rand) cloud.Scene) (scenes []cloud.Scene) {
	for rng := rand.New(rand.NewPCG(seed, 5)); len(scenes) < count; {
		scenes = append(scenes, draw(rng))
	}
	return scenes
}

func matchTime(b *testing.B, sigma, accuracy float64, scenes []cloud.Scene) {
	run := matchScenes(b, match.Options{Sigma: sigma}, scenes)
	if precision, recall := matchAccuracy(scenes, run); min(precision, recall) < accuracy {
		b.Fatalf("precision %.3f and recall %.3f, want %v", precision, recall, accuracy)
	}
	matchAccuracy(scenes, run) // lets the last buffers grow
	b.ReportAllocs()
	for k := 0; b.Loop(); k++ {
		run(k)
	}
}

// BenchmarkMatch times the affinity and the solve together, for n candidates on
// the bunny of which 90% are false.
func BenchmarkMatch(b *testing.B) {
	for _, n := range []int{1000, 4000} {
		b.Run(fmt.Sprintf("n=%d/impl=proxystep", n), func(b *testing.B) {
			bunny := matchPoints(b, "bunny.txt")
			matchTime(b, matchSigma, 0.97, matchDraw(8, 1, func(rng *rand.Rand) cloud.Scene {
				return cloud.Register(rng, bunny, matchNoise, n, 0.9)
			}))
		})
	}
}

// BenchmarkMatchAllPairs times the paper's simulation, with √n points a side.
func BenchmarkMatchAllPairs(b *testing.B) {
	for _, m := range []int{20, 200} {
		b.Run(fmt.Sprintf("n=%d/impl=proxystep", m*m), func(b *testing.B) {
			matchTime(b, association.Sigma, 0.97, matchDraw(200/m, 1, func(rng *rand.Rand) cloud.Scene {
				return cloud.Simulate(rng, m, 0, 2)
			}))
		})
	}
}

// BenchmarkMatchDeadline reports how late a call returns, with deadlines that fall in
// each of its phases. There is no processor to spare for timers.
func BenchmarkMatchDeadline(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s := cloud.Register(seeded(), matchPoints(b, "bunny.txt"), matchNoise, 1000, 0.9)
	p, q := s.Matrices()
	m, candidates := problem.Must(match.New(match.Options{Sigma: matchSigma})), association.Candidates(s)
	problem.Must(m.Match(p, q, candidates)) // grows the workspace
	began := time.Now()
	problem.Must(m.Match(p, q, candidates))
	whole := time.Since(began)
	spread(b, func(k int) time.Duration {
		deadline := time.Now().Add(whole * time.Duration(k%50) / 50)
		ctx, cancel := context.WithDeadline(b.Context(), deadline)
		defer cancel()
		problem.Must(m.MatchContext(ctx, p, q, candidates))
		return max(0, time.Since(deadline))
	})
}
