package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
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

// writeRecords stores the records, and a picture of their minima.
func (f folder) writeRecords(records []hanzi.Record, minima []lsa.Labels) error {
	truths, err := hanzi.Characters()
	if err != nil {
		return err
	}
	bitmaps := slices.Clone(truths)
	var lines bytes.Buffer
	for i, record := range records {
		bitmaps[record.Seed].Ink = minima[i]
		if err := json.NewEncoder(&lines).Encode(record); err != nil {
			return err
		}
	}
	sheet, err := hanzi.EncodeSheet(bitmaps)
	if err != nil {
		return err
	}
	return errors.Join(f.write(bestFile, sheet), f.write(recordsFile, lines.Bytes()))
}
