package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/lsalab/lsalab/internal/atomicfile"
	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/lsa"
)

// folder is where the files go.
type folder string

const recordsFile, bestFile = "records.jsonl", "best.png"

func (f folder) write(name string, data []byte) error {
	return atomicfile.Write(filepath.Join(string(f), name), func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// readRecords also returns the best labellings. Without records they are the true bitmaps.
func (f folder) readRecords() (map[int]hanzi.Record, []hanzi.Bitmap, error) {
	lines, err := os.ReadFile(filepath.Join(string(f), recordsFile))
	if errors.Is(err, fs.ErrNotExist) {
		truths, err := hanzi.Characters()
		return map[int]hanzi.Record{}, slices.Clone(truths), err
	}
	sheet, errSheet := os.ReadFile(filepath.Join(string(f), bestFile))
	if err := errors.Join(err, errSheet); err != nil {
		return nil, nil, err
	}
	best, err := hanzi.DecodeSheet(sheet)
	return hanzi.DecodeRecords(lines), best, err
}

// improve stores a record and its labelling, but keeps a stored energy or bound that is better.
func (f folder) improve(record hanzi.Record, x lsa.Labels) error {
	records, best, err := f.readRecords()
	if err != nil {
		return err
	}
	if old, ok := records[record.Seed]; ok {
		record.LowerBound = max(record.LowerBound, old.LowerBound)
		if old.BestKnown <= record.BestKnown {
			record.BestKnown, x = old.BestKnown, best[record.Seed].Ink
		}
		if record == old {
			return nil
		}
	}
	records[record.Seed], best[record.Seed].Ink = record, x
	var lines bytes.Buffer
	for _, seed := range slices.Sorted(maps.Keys(records)) {
		if err := json.NewEncoder(&lines).Encode(records[seed]); err != nil {
			return err
		}
	}
	sheet, err := hanzi.EncodeSheet(best)
	if err != nil {
		return err
	}
	return errors.Join(f.write(bestFile, sheet), f.write(recordsFile, lines.Bytes()))
}
