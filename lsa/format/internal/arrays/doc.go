// Package arrays reads and writes the named arrays of NumPy and MATLAB.
package arrays
