// Package vision reads pictures, volumes, masks and strokes, and builds the energies of
// Gorelick et al. (CVPR 2014) on them. To segment a picture of your own, see package segment.
//
// Start with these:
//
//   - [ReadImage] reads a picture.
//   - [ReadStack] reads a volume.
//   - [Scribbles.Read] reads strokes as seeds.
//   - [Curvature] builds the paper's segmentation energy.
//   - [WriteMask] saves a labelling.
//
// Variable x + Width·y is the pixel x columns and y rows from the top left corner, and
// label 1 is the object.
//
// # Energies
//
// Each builder is a struct of settings whose zero value holds the defaults, with a method
// Build that takes any [image.Image]. [Deconvolution], [Repulsion] and [Curvature] are the
// paper's, and are the same to the last bit on every architecture. [AngiogramCurvature] has its
// settings for vessels. [TripleCurvature], [Convexity] and [Volume] are further priors on shape.
//
// # Pictures and volumes
//
// An [Intensity] is a picture of real numbers, and a [Stack] a volume. [IntensityOf] says how
// a pixel becomes a number, and [FillMissing] does so where values are missing. [ReadLike] reads
// a file that goes with a picture. [ReadImageAsStored] and [ReadSlices] overrule what a file
// says of itself. [Scale] makes a smaller copy.
//
// # Masks and seeds
//
// [MaskOf] turns a mask into labels, and [Truth] one that leaves pixels undecided. [Seeds] fix
// labels; [Marked] and [Stroke] make them.
package vision

// Go may fuse x*y + z into one instruction that rounds once, and does so on
// arm64. Writing float64(x*y) forbids that, which is why products are wrapped.
