package cpu

import "testing"

var (
	avx512  = sets{avx512: true, avx2: true}
	avx2    = sets{avx2: true}
	neon    = sets{neon: true}
	generic = sets{}
)

type limitCase struct {
	have    sets
	setting string
	want    sets
}

func TestLevelCanOnlyBeLowered(t *testing.T) {
	for _, c := range []limitCase{
		{avx512, "", avx512}, {avx512, "avx512", avx512}, {avx512, "avx2", avx2}, {avx512, " AVX2", avx2},
		{avx512, "generic", generic}, {avx512, "neon", avx512},
		{avx2, "avx512", avx2}, {avx2, "generic", generic},
		{neon, "", neon}, {neon, "neon", neon}, {neon, "avx2", neon}, {neon, "generic", generic},
		{generic, "avx512", generic}, {generic, "avx2", generic}, {generic, "neon", generic},
	} {
		if got := c.have.upTo(c.setting); got != c.want {
			t.Errorf("%+v limited to %q: got %+v, want %+v", c.have, c.setting, got, c.want)
		}
	}
}

func TestGODEBUG(t *testing.T) {
	cases := []limitCase{
		{avx512, "", avx512}, {avx512, "cpu.all=off", generic}, {neon, "cpu.all=off", generic},
		{neon, "cpu.asimd=off", generic}, {neon, "cpu.avx2=off", neon},
		{avx512, "gctrace=1,cpu.aes=off,cpu.avx512vbmi=off", avx512},
		{avx512, "gctrace=1,cpu.avx512f=off,madvdontneed=1", avx2},
		// The last valid setting holds.
		{avx512, "cpu.avx2=off,cpu.avx2=on", avx512}, {avx512, "cpu.avx2=off,cpu.all=on", avx512},
		{avx512, "cpu.avx2=on,cpu.all=off", generic}, {avx512, "cpu.all=off,cpu.avx2=on", generic},
		{avx512, "cpu.all=off,cpu.avx=on,cpu.avx2=on,cpu.fma=on,cpu.bmi1=on,cpu.bmi2=on,cpu.popcnt=on", avx2},
		{avx512, "cpu.avx2=off,cpu.avx2=1", generic}, {avx512, "cpu.avx2=0,cpu.avx2,cpu.AVX2=off,avx2=off,,", avx512},
		// Nothing is added.
		{avx2, "cpu.avx512f=on", avx2}, {generic, "cpu.all=on", generic},
	}
	for _, feature := range []string{"avx512f", "avx512dq", "avx512vl", "avx512bw"} {
		cases = append(cases, limitCase{avx512, "cpu." + feature + "=off", avx2})
	}
	for _, feature := range []string{"avx", "avx2", "fma", "bmi1", "bmi2", "popcnt"} {
		cases = append(cases, limitCase{avx512, "cpu." + feature + "=off", generic})
	}
	for _, c := range cases {
		if got := c.have.allowedBy(c.setting); got != c.want {
			t.Errorf("%+v with GODEBUG=%s: got %+v, want %+v", c.have, c.setting, got, c.want)
		}
	}
}

func TestDarwinKeepsMasks(t *testing.T) {
	for release, want := range map[string]bool{
		"19.6.0": false, "20.6.0": false, "21.2.0": false, "21": false, "": false, "new": false,
		"21.3.0": true, "21.10.0": true, "22.0.0": true, "100.1": true,
	} {
		if got := darwinKeepsMasks(release); got != want {
			t.Errorf("release %q: got %v", release, got)
		}
	}
}
