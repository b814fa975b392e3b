package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// run returns the output of a command that gets more environment, and an input.
func run(env []string, input, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stdin, cmd.Stderr = append(os.Environ(), env...), strings.NewReader(input), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(output), nil
}

// callsAsJumps stops llvm-mca from charging 100 cycles for a callee that is in the
// trace already, and from warning of each return.
var callsAsJumps = strings.NewReplacer("\tbl\t", "\tb\t", "\tblr\t", "\tbr\t", "\tret\n", "\tbr\tx30\n")

func disassemble(code []byte) (string, error) {
	listing, err := run(nil, fmt.Sprintf("% #x", code), *mc, "--disassemble", "-triple=aarch64")
	return callsAsJumps.Replace(listing), err
}

// cycles returns the time of a trace on a core. A short one is repeated, so that
// the filling of the pipeline does not count.
func cycles(trace, core string) (float64, error) {
	repeats := 1 + 20000/strings.Count(trace, "\n")
	report, err := run(nil, trace, *mca, "-mtriple=aarch64", "-mcpu="+core, fmt.Sprint("-iterations=", repeats),
		"-all-views=false", "-summary-view")
	if err != nil {
		return 0, err
	}
	var total float64
	_, rest, _ := strings.Cut(report, "Total Cycles:")
	if _, err := fmt.Sscan(rest, &total); err != nil {
		return 0, fmt.Errorf("%s gave no count of cycles: %w", *mca, err)
	}
	return total / float64(repeats), nil
}
