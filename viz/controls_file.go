package viz

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lsalab/lsalab/viz/internal/web"
)

// controlsVersion 1 did not say which picture strokes were painted on.
const controlsVersion = 2

// controlsFile is what [Interact] keeps.
type controlsFile struct {
	Version int `json:"version"`
	web.Values
}

// loadControls reports false if there is no such file.
func loadControls(path string) (web.Values, bool, error) {
	data, err := os.ReadFile(path)
	if path == "" || errors.Is(err, fs.ErrNotExist) {
		return web.Values{}, false, nil
	} else if err != nil {
		return web.Values{}, false, err
	}
	var file controlsFile
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&file); file.Version > controlsVersion || err == nil && file.Version < 1 {
		err = fmt.Errorf("it has version %d, and this release reads up to version %d", file.Version, controlsVersion)
	}
	if err != nil {
		return web.Values{}, false, fmt.Errorf("%s is not a file of saved controls: %w", path, err)
	}
	return file.Values, true, nil
}

func saveControls(path string, values web.Values) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return save(path, func(w io.Writer) error {
		return json.NewEncoder(w).Encode(controlsFile{Version: controlsVersion, Values: values})
	})
}
