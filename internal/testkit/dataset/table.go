package dataset

import (
	"os"
	"testing"

	"github.com/proxystep/proxystep/internal/table"
)

// Table reads a data file. Absent data is handled as in [Path].
func Table(t testing.TB, name string, want table.Want) *table.Table {
	t.Helper()
	f, err := os.Open(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	result, err := table.Read(f, name, want, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}
