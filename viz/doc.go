// Package viz draws runs, masks and studies, and shows figures, tables and frames
// in a notebook.
//
// Start with these five:
//
//   - [Show] puts a figure, a table or a result in the notebook.
//   - [Trace] draws what happened at each step of a run.
//   - [Masks] draws labellings as pictures.
//   - [Convergence] compares the methods of a study over time.
//   - [Export] writes a figure or a table for a paper, with its numbers.
//
// Each drawing function returns a [Figure]. So that calls nest, a figure that cannot be
// drawn carries its error, and showing or saving it reports that error. A method has one
// colour and one marker in every figure. A logarithmic axis makes room for zero and
// negative values, and a value that is not finite leaves a gap.
//
// # The other figures, by task
//
//   - Follow a run: [Live], [EnergyByTime], [EnergyByCuts], [GapByTime], [GapByCuts],
//     [Filmstrip], [Animation], and [Explore] in the browser.
//   - See a labelling: [Overlay] and [Outlines] on the image, [Differences] from a
//     reference, [Slices] and [Projections] of a volume, and [Mask] or [Picture] without a result.
//   - See an energy: [Potentials], and [Pixels] for any number at each pixel.
//   - Find out why a step failed or a run stopped: [Move], [LambdaPath], [Stall].
//   - Set bounds side by side on a pair or a clique: [Bounds].
//   - Compare methods: [TimeToTarget], [Profile], [PairedDifferences],
//     [CriticalDifference], [MaskGrid].
//   - Draw any columns of a frame: [Means], [HeatMap], [Scatter], [Lines].
//   - Move sliders or paint seeds: [Interact] and its [Controls].
//
// # Changing a figure
//
// [Stack] and [Beside] join figures, and [Figure.Panels] picks from one. [Figure.By] splits
// the figure of a study. [Figure.ForPaper] fits a column, [Figure.Plots] gives the axes to
// edit, and [Figure.Save] writes PNG, SVG or PDF. Pictures also take [Figure.Errors],
// [Figure.Inset], [Figure.Zoom] and [Figure.Captions].
package viz
