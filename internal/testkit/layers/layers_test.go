package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

var repository = os.DirFS("../../..")

func documented(t *testing.T) rules {
	page, err := fs.ReadFile(repository, "docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	return parseRules(string(page))
}

// importsOf returns what a Go file imports. It always names one standard package,
// so that the place of a file without imports is checked too.
func importsOf(file string) ([]string, error) {
	source, err := fs.ReadFile(repository, file)
	if err != nil {
		return nil, err
	}
	parsed, err := parser.ParseFile(token.NewFileSet(), file, source, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	imports := []string{"builtin"}
	for _, spec := range parsed.Imports {
		imports = append(imports, strings.Trim(spec.Path.Value, "\"`"))
	}
	return imports, nil
}

func TestImportsFollowTheTables(t *testing.T) {
	r := documented(t)
	unused := slices.Concat(r.floors...)
	err := fs.WalkDir(repository, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || file == "." {
			return err
		}
		if name := entry.Name(); entry.IsDir() && (name[0] == '.' || name[0] == '_' || name == "testdata" || name == "vendor") {
			return fs.SkipDir
		}
		if path.Ext(file) != ".go" {
			return nil
		}
		unused = slices.DeleteFunc(unused, func(folder string) bool { return within(file, folder) })
		imports, err := importsOf(file)
		for _, imported := range imports {
			if err := r.check(file, imported); err != nil {
				t.Error(err)
				break
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	if len(unused) > 0 {
		t.Errorf("the table lists %v, where there is no Go file", unused)
	}
}

func TestEachFolderHasOneFloor(t *testing.T) {
	if split := documented(t).split(); split != nil {
		t.Errorf("the table puts part of a folder on a floor of its own: %v", split)
	}
	bad := rules{floors: [][]string{{"a", "a/b"}, {"internal/c/d", "e"}, {"e", "internal/f"}}}
	if got, want := bad.split(), []string{"a/b", "internal/c/d", "e", "e"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyBenchmarksAndTestsUseTheTestkit(t *testing.T) {
	r := documented(t)
	for _, folder := range slices.Concat(r.floors...) {
		err := r.check(folder+"/x.go", module+"/internal/testkit/guard")
		if want := folder == "bench" || folder == "internal/testkit"; (err == nil) != want {
			t.Errorf("%s: got %v, want allowed to be %v", folder, err, want)
		}
	}
}

func TestWhatTheTablesRefuse(t *testing.T) {
	r := documented(t)
	for _, c := range []struct {
		file, imported string
		allowed        bool
	}{
		{"pgs/x.go", module + "/prox", true},
		{"prox/x.go", module + "/pgs", false},
		{"prox/x_test.go", module + "/pgs", true},
		{"prox/x.go", module + "/prox/internal/new", true},
		{"prox/internal/new/x.go", module + "/pgs", false},
		{"internal/kernel/new/x.go", module + "/kernel", true},
		{"internal/kernel/new/x.go", module + "/linalg", false},
		{"spca/x.go", module + "/vision/match", false},
		{"internal/new/x.go", "math", false},
		{"pgsx/x.go", "math", false},
		{"pgs/x.go", "gonum.org/v1/gonum/mat", true},
		{"pgs/x.go", "github.com/klauspost/cpuid/v2", false},
		{"pgs/x_test.go", "example.org/assert", false},
		{"kernel/x.go", "C", false},
	} {
		if err := r.check(c.file, c.imported); (err == nil) != c.allowed {
			t.Errorf("%s importing %s: got %v, want allowed to be %v", c.file, c.imported, err, c.allowed)
		}
	}
}
