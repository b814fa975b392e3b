package main

import (
	"bufio"
	"debug/elf"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// A program is this command, built for arm64.
type program struct {
	path   string
	start  uint64 // the address of text
	text   []byte
	mark   uint64 // the address of mark
	ranges string // of the functions that count, for qemu's -dfilter
}

// counted matches the functions that a kernel may run. The scheduler, which visits
// when it likes, is not among them.
var counted = regexp.MustCompile(`^(main\.|math\.|slices\.|github\.com/proxystep/|runtime\.(mem(clr|move)|duff))`)

func build(dir string) (*program, error) {
	p := &program{path: filepath.Join(dir, "guest")}
	if _, err := run([]string{"GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"}, "",
		"go", "build", "-o", p.path, "github.com/proxystep/proxystep/bench/neon"); err != nil {
		return nil, err
	}
	file, err := elf.Open(p.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text := file.Section(".text")
	p.start = text.Addr
	if p.text, err = text.Data(); err != nil {
		return nil, err
	}
	symbols, err := file.Symbols()
	var ranges []string
	for _, s := range symbols {
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 && counted.MatchString(s.Name) {
			ranges = append(ranges, fmt.Sprintf("%#x+%#x", s.Value, s.Size))
		}
		if s.Name == "main.mark" {
			p.mark = s.Value
		}
	}
	p.ranges = strings.Join(ranges, ",")
	return p, err
}

// trace returns, for each case, the instructions that it executes at a level, in
// Arm's syntax.
func (p *program) trace(level string) ([]string, error) {
	// qemu has two names for logging single instructions, by its version.
	env := []string{"PGS_KERNEL=" + level, "GOGC=off", "GODEBUG=asyncpreemptoff=1", "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1"}
	if _, err := run(env, "", "qemu-aarch64", "-d", "exec,nochain", "-dfilter", p.ranges, "-D", p.path+".log",
		p.path, "-guest", "-run", *pattern); err != nil {
		return nil, err
	}
	file, err := os.Open(p.path + ".log")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var traces []string
	var code []byte
	inside, lines := false, bufio.NewScanner(file)
	for lines.Scan() {
		// Trace 0: 0x7f0000000100 [0000000000000000/00000000000a1b20/...
		fields := strings.Split(lines.Text(), "/")
		if !strings.HasPrefix(fields[0], "Trace") {
			continue
		}
		address, err := strconv.ParseUint(fields[1], 16, 64)
		switch {
		case err != nil:
			return nil, err
		case address == p.mark && inside:
			listing, err := disassemble(code)
			if err != nil {
				return nil, err
			}
			traces, code, inside = append(traces, listing), nil, false
		case address == p.mark:
			inside = true
		case inside:
			code = append(code, p.text[address-p.start:][:4]...)
		}
	}
	return traces, lines.Err()
}
