package cpu

import "strings"

// upTo limits s to the named level. It never adds a set, and a name it does not
// know limits nothing.
func (s sets) upTo(level string) sets {
	switch strings.ToLower(strings.TrimSpace(level)) {
	case "generic":
		return sets{}
	case "avx2":
		s.avx512 = false
	}
	return s
}

// allowedBy removes each set that needs a feature which GODEBUG turns off.
func (s sets) allowedBy(godebug string) sets {
	s.neon = s.neon && allowed(godebug, "asimd")
	s.avx2 = s.avx2 && allowed(godebug, "avx", "avx2", "fma", "bmi1", "bmi2", "popcnt")
	s.avx512 = s.avx512 && s.avx2 && allowed(godebug, "avx512f", "avx512dq", "avx512vl", "avx512bw")
	return s
}

// allowed reports whether GODEBUG leaves all the features on. As in the runtime,
// a feature follows the last "on" or "off" given for it or for cpu.all.
func allowed(godebug string, features ...string) bool {
	for _, feature := range features {
		on := true
		for setting := range strings.SplitSeq(godebug, ",") {
			key, value, _ := strings.Cut(setting, "=")
			if (key == "cpu.all" || key == "cpu."+feature) && (value == "on" || value == "off") {
				on = value == "on"
			}
		}
		if !on {
			return false
		}
	}
	return true
}
