package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/lsalab/lsalab/internal/characters"
)

// pinnedFile is a file of a public repository at one commit.
type pinnedFile struct {
	// address is its folder under the host, and name its path in the data folder.
	address, name  string
	sha256, credit string
}

const (
	scikitImage = "scikit-image/scikit-image/cd0a3d22b9f359f05618d75d5c7a29b91b4951ca/src/_skimage2/data"
	starDist    = "stardist/stardist/650d3a19bf7380ec0476d672397ff0388687a9d3/stardist/data/images"
	pseudoBound = "meng-tang/PBO/87eedba21ed2e9e091c983d6f0e17f407280c83a/pairwise"
	matMSGM     = "botnim/mat-msgm/c3c9d1d8ddb38382e3c33c23b4ddaf19b09ce9ca/datasets/CIP/files"

	nucleiCredit = "the 2018 Data Science Bowl (BBBC038), by way of StarDist"
	volumeCredit = "synthetic; StarDist, BSD-3"
	matlabCredit = "Nowozin et al. (ICCV 2011), by way of mat-msgm"
)

var pinnedFiles = append([]pinnedFile{
	{scikitImage, "photos/camera.png", "b0793d2adda0fa6ae899c03989482bff9a42d3d5690fc7e3648f2795d730c23a", "Lav Varshney, CC0"},
	{scikitImage, "photos/coffee.png", "cc02f8ca188b167c775a7101b5d767d1e71792cf762c33d6fa15a4599b5a8de7", "Rachel Michetti, CC0"},
	{scikitImage, "photos/horse.png", "c7fb60789fe394c485f842291ea3b21e50d140f39d6dcb5fb9917cc178225455", "Andreas Preuss, CC0"},
	{scikitImage, "photos/retina.jpg", "38a07f36f27f095e818aea7b96d34202c05176d30253c66733f2e00379e9e0e6", "Mikael Häggström, CC0"},
	{starDist, "photos/img2d.tif", "f9ccc1571b92c861ff87e28463068b43f61bd47357ed0503f711e5cd1eb97750", nucleiCredit},
	{starDist, "photos/mask2d.tif", "59ad5e820b7982ca9d13e946fa6e7f64e2714899e00a2ae6c69aa79aad53d46f", nucleiCredit},
	{starDist, "photos/img3d.tif", "f5626d500c7a738cd321698f43df36e2ac149d98456579c5cbcf8af48c7253e8", volumeCredit},
	{starDist, "photos/mask3d.tif", "a2ff51b712941a90cf3a5628b11f04f5d7fa3f29c808c065d3be6ff938b215a1", volumeCredit},
	{pseudoBound, "vision/Stenosis2_Cropped.bmp", "db3dc0c1f1c34b620eccc8878ae5ed35900ec491835a5221da9ede548956df31", "Tang, Ben Ayed and Boykov (ECCV 2014)"},
	{matMSGM, characters.Folder + "/TST_test_0005_120_97.mat", "fe942d8d3d48721a9d3e683668c78ad8cb8410c758c4d4c77af2abc7bab66c6e", matlabCredit},
	{matMSGM, characters.Folder + "/TST_test_0009_64_80.mat", "a7516f5b9e98a3ce649317aec2fae77ed2478342f1fe1690b17851e7af99786b", matlabCredit},
}, labelledFiles()...)

// getPinned gets the files all at once, so that one that fails or hangs holds up no
// other, and says what became of each.
func (f fetcher) getPinned(ctx context.Context, dir string, stdout io.Writer) error {
	fmt.Fprintf(f.log, "looking for %d files, from %s\n", len(pinnedFiles), f.mirror)
	outcomes, faults := make([]string, len(pinnedFiles)), make([]error, len(pinnedFiles))
	f.onBusy = sync.OnceFunc(func() { fmt.Fprintln(f.log, "the server is busy (429), so some downloads wait and try again") })
	var downloads sync.WaitGroup
	for i, file := range pinnedFiles {
		downloads.Go(func() { outcomes[i], faults[i] = f.getOne(ctx, dir, file) })
	}
	downloads.Wait()
	have := 0
	for i, file := range pinnedFiles {
		if faults[i] != nil {
			fmt.Fprintf(stdout, "missing %s\n", file.name)
			continue
		}
		fmt.Fprintf(stdout, "%s (%s)\n", outcomes[i], file.credit)
		have++
	}
	fmt.Fprintf(stdout, "%d of the %d files are in %s\n", have, len(pinnedFiles), dir)
	return errors.Join(errors.Join(faults...), stateTerms(dir, stdout))
}

func (f fetcher) getOne(ctx context.Context, dir string, file pinnedFile) (outcome string, err error) {
	target := filepath.Join(dir, filepath.FromSlash(file.name))
	old, err := hashFile(target)
	if old == file.sha256 {
		return "have    " + file.name, nil
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	f.source = strings.TrimSuffix(f.mirror, "/") + "/" + file.address + "/" + path.Base(file.name)
	f.folder, f.log = filepath.Dir(target), io.Discard
	if err := os.MkdirAll(f.folder, 0o777); err != nil {
		return "", err
	}
	if err := f.download(ctx); err != nil {
		return "", err
	}
	got, err := hashFile(f.bookkeeping("part"))
	if err != nil {
		return "", err
	} else if got != file.sha256 {
		return "", errors.Join(fmt.Errorf("%s has the SHA-256 %s, not %s", f.source, got, file.sha256), f.discardDownload())
	}
	outcome = "got     " + file.name
	if old != "" {
		// It may be the user's own, and not a damaged copy.
		aside := fmt.Sprintf(".%.8s.%s", old, filepath.Base(target))
		if err := os.Rename(target, filepath.Join(f.folder, aside)); err != nil {
			return "", err
		}
		outcome += ", and renamed the other file of that name to " + aside
	}
	if err := os.Rename(f.bookkeeping("part"), target); err != nil {
		return "", err
	}
	return outcome, f.discardDownload()
}

func hashFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	h := sha256.New()
	if _, err := io.Copy(h, file); err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", h.Sum(nil)), nil
}
