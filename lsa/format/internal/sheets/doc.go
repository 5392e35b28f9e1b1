// Package sheets reads and writes CSV, as spreadsheets, pandas and R save it.
package sheets
