// Package segment separates an object from its background, in a grey or colour picture
// or in a [vision.Stack].
//
// Start with these:
//
//   - [Problem] chooses the terms, and holds any seeds or box.
//   - [Problem.Solve] fits them to a picture and finds the mask.
//   - [Solution] has the mask and its energy.
//   - [Geodesic] is the data term for a photograph with a few strokes.
//   - [Files] loads a labelled set.
//
// # The energy
//
//	E(s) = Σ_p D_p(s_p) + unit · Σ_k weight_k · R_k(s)
//
// D is the [Data] term and each R is a [Prior]. The unit is the mean of |D_p(1) − D_p(0)|,
// so a weight of 1 makes a unit of the prior, such as one pixel of boundary, cost as
// much as one typical pixel with the wrong label. Label 1 is the object.
//
// [Mixtures], [Geodesic], [Histograms] and [Means] are fitted to the picture. [Probability]
// and [Costs] bring a data term from elsewhere. [Length] and [Contrast] take one cut.
// [Curvature], [TripleCurvature] and [Repulsion] are not submodular, and [Convexity] and
// [Volume] are of higher order. [PriorFunc] is a prior of your own.
//
// Fitted terms and contrast see a picture's colours as a figure shows them, with
// transparent pixels over white, stretched so that they fill 0..1. So they do not depend
// on its scale. In a volume, lengths are in units of the finest spacing.
//
// # Large pictures
//
// [Problem.CheckMemory] refuses what would not fit. [Problem.Scale]
// moves a problem to a smaller copy, and [Solution.Enlarge] brings the mask back.
//
// # Studies
//
// [Files.Open] and [SetOf] give a [Set], which [Set.Split] and [Set.Folds] divide, and
// [Set.Refs] and [Set.Pictures] turn into instances. For one picture, [Problem.Build] gives the energy at the
// first fit, and [Problem.Refit] the last.
package segment
