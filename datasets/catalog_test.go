package datasets

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

func where(frame dataframe.DataFrame, column, value string) dataframe.DataFrame {
	return frame.Filter(dataframe.F{Colname: column, Comparator: series.Eq, Comparando: value})
}

func TestCatalog(t *testing.T) {
	dir := useFolder(t)
	path := filepath.Join(dir, "mine", "chain_2x_2_2.h5")
	write(t, path, chain(t, 4))
	ok(t, os.WriteFile(filepath.Join(dir, "mine", "broken.h5"), []byte("\x89HDF"), 0o600))
	ok(t, os.Mkdir(filepath.Join(dir, "octa"), 0o750))
	ok(t, os.WriteFile(filepath.Join(dir, "octa", "img.npy"), nil, 0o600)) // a picture, which gets no row
	wantRow := func(frame dataframe.DataFrame, name, want string) {
		t.Helper()
		columns := []string{"set", "synthetic", "variables", "width", "pairs", "supermodular", "best_known", "seed", "lambda_curv"}
		if got := where(frame, "name", name).Select(columns).Records(); len(got) != 2 || strings.Join(got[1], " ") != want {
			t.Errorf("%s has %q, want %s", name, got, want)
		}
	}
	frame := Catalog()
	wantRow(frame, "mine/chain_2x_2_2", "mine false 4 2 3 0.666667 NaN NaN NaN")
	wantRow(frame, "mine/broken", "mine false NaN NaN NaN NaN NaN NaN NaN")
	wantRow(frame, "synthetic/disc-2_100x100_seed0", "disc true 10000 100 39402 0.497487 393.652900 0 2.000000")
	if failed := frame.Nrow() - where(frame, "error", "").Nrow(); failed != 1 {
		t.Errorf("%d rows have an error, want only mine/broken", failed)
	}

	if !slices.EqualFunc(Catalog().Records(), frame.Records(), slices.Equal) {
		t.Error("the cached catalogue differs")
	}
	write(t, filepath.Join(dir, "mine", "broken.h5"), chain(t, 9))
	wantRow(Catalog(), "mine/broken", "mine false 9 NaN 8 0.500000 NaN NaN NaN")
	write(t, filepath.Join(dir, "mine", "broken.h5"), chain(t, 21))
	wantRow(Catalog(), "mine/broken", "mine false 21 NaN 20 0.500000 NaN NaN NaN")

	noisiest := Rows(where(where(frame, "set", "deconvolution"), "sigma", "0.2"))
	if got, want := names(noisiest), names(Select("synthetic/deconvolution-0.2_seed{0..9}")); got != want {
		t.Errorf("the rows give %s, want %s", got, want)
	}
	if inst, err := Rows(where(frame, "variables", "4"))[0].Open(); err != nil || math.Abs(inst.Energy.Scale()-chain(t, 4).Scale()) > 1e-12 {
		t.Errorf("the file's row gives %v, %v", inst, err)
	}
	wantError(t, Rows(where(frame, "set", "none"))[0].Err(), "no rows")
	wantError(t, Rows(where(frame, "colour", "red"))[0].Err(), "holds an error")
	wantError(t, Rows(frame.Drop("name"))[0].Err(), `no column "name"`)
}
