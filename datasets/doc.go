// Package datasets names, lists and opens the instances that methods run on.
//
// Start with these:
//
//   - [Open] loads an instance by name.
//   - [Instance] is a model with what is known about it.
//   - [Select] refers to many instances by patterns, for a study.
//   - [FromImage] makes an instance of a picture.
//   - [Instance.IoU] scores a labelling against the ground truth.
//
// # Names
//
// An instance is a file, or is synthetic and made from its name alone:
//
//	dtf-chinesechar/TST_test_0009_64_80          a file under [Dir]
//	models/mine.uai                              any other file
//	maxcut:G1.txt                                a file whose format must be said
//	synthetic/hanzi_seed3                        a set and a seed
//	synthetic/glyph_64x80_seed3                  a set, a size and a seed
//	synthetic/deconvolution-0.1_128x128_seed0    a set with a parameter
//
// # Many instances
//
// A [Ref] loads its instance only when that is needed. [Catalog] lists what there is, and
// [Rows] makes refs of its rows. [SelectIn] takes paths from another folder, [Of] instances
// that are in memory, and [Lazy] a function. [InSet] names a group for tables.
//
// # The paper's instances
//
// [Inpainting], [Character] and [Angiogram] give the real data if it has been fetched, and
// otherwise a synthetic stand-in.
//
// # Instances of your own
//
// [New] takes any model. [Rebuild] puts another [Builder]'s energy on an instance's picture.
// Package vision has the paper's builders, and package segment fitted energies and labelled sets.
//
// # Scores
//
// [Instance.SetTruth] reads a mask. [Instance.Dice], [Instance.BoundaryF] and
// [Instance.PixelError] are the other scores. All leave out undecided pixels.
package datasets
