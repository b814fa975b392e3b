package layers

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

const module = "github.com/proxystep/proxystep"

// rules is what the tables say.
type rules struct {
	floors  [][]string          // the folders of each floor, from the top
	outside map[string][]string // the folders that may import a dependency; none means all
}

var codeSpan = regexp.MustCompile("`([^`]+)`")

// parseRules reads the tables headed "folder" and "dependency".
func parseRules(page string) rules {
	r := rules{outside: map[string][]string{}}
	var table string
	for line := range strings.Lines(page) {
		cells := strings.Split(line, "|")
		if len(cells) < 4 {
			table = ""
			continue
		}
		switch names := spans(cells[1]); {
		case table == "":
			table = strings.TrimSpace(cells[1])
		case names == nil:
		case table == "folder":
			r.floors = append(r.floors, names)
		case table == "dependency":
			r.outside[names[0]] = spans(cells[2])
		}
	}
	return r
}

func spans(cell string) (names []string) {
	for _, m := range codeSpan.FindAllStringSubmatch(cell, -1) {
		names = append(names, m[1])
	}
	return names
}

// within reports whether p is the folder or lies below it.
func within(p, folder string) bool { return p == folder || strings.HasPrefix(p, folder+"/") }

// place returns the listed folder that holds the package, and its floor.
func (r rules) place(pkg string) (folder string, floor int, ok bool) {
	for floor, folders := range r.floors {
		for _, folder := range folders {
			if within(pkg, folder) {
				return folder, floor, true
			}
		}
	}
	return "", 0, false
}

// split returns the listed folders that are, or lie in, another entry. Such a
// folder would be on two floors, as would the parent of one deep in internal.
func (r rules) split() (folders []string) {
	all := slices.Concat(r.floors...)
	for k, folder := range all {
		others := slices.Delete(slices.Clone(all), k, k+1)
		if slices.ContainsFunc(others, func(other string) bool { return within(folder, other) }) ||
			within(folder, "internal") && path.Dir(folder) != "internal" {
			folders = append(folders, folder)
		}
	}
	return folders
}

// check returns an error unless the file may import the package.
func (r rules) check(file, imported string) error {
	own, floor, ok := r.place(file)
	if !ok {
		return fmt.Errorf("%s is in no folder of the table", file)
	}
	if pkg, ours := strings.CutPrefix(imported, module+"/"); ours {
		folder, below, _ := r.place(pkg)
		if folder != own && below <= floor && !strings.HasSuffix(file, "_test.go") {
			return fmt.Errorf("%s imports %s, which is not below %s", file, pkg, own)
		}
		return nil
	}
	if first, _, _ := strings.Cut(imported, "/"); !strings.Contains(first, ".") && imported != "C" {
		return nil // the standard library
	}
	for dependency, folders := range r.outside {
		if within(imported, dependency) &&
			(folders == nil || slices.ContainsFunc(folders, func(folder string) bool { return within(file, folder) })) {
			return nil
		}
	}
	return fmt.Errorf("%s imports %s, which is no dependency that it may have", file, imported)
}
