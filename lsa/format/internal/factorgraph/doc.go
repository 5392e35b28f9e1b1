// Package factorgraph reads and writes the formats that hold tables of costs: OpenGM, UAI and WCSP.
package factorgraph
