package lines

import (
	"github.com/lsalab/lsalab/lsa/internal/parallel"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// mirror copies a line near a strip's edge to where the next strip sees it.
func (v *view) mirror(i, layer int) {
	labels := v.line(i, layer, 0)
	if i < v.reach[v.across] {
		for cell, to := 0, v.line(i+v.strip, layer, 0); cell < len(labels); cell++ {
			to[cell] = labels[cell] >> 1
		}
	}
	if i >= v.strip-v.reach[v.across] {
		for cell, to := 0, v.line(i-v.strip, layer, 0); cell < len(labels); cell++ {
			to[cell] = labels[cell] << 1
		}
	}
}

// eachLine calls do for every line, in no order.
func (v *view) eachLine(team *parallel.Team, do func(i, layer int)) {
	blocks := (v.strip + blockSide - 1) / blockSide
	team.Each(blocks*v.size[v.through], func(_, task int) {
		for i := task % blocks * blockSide; i < min(v.strip, (task%blocks+1)*blockSide); i++ {
			do(i, task/blocks)
		}
	})
}

// rowOf returns the part of x that a lane of the view of rows stands for, which may be none.
func (v *view) rowOf(x []int32, i, layer, lane int) []int32 {
	if y := lane*v.strip + i; y < v.size[yAxis] {
		return x[(y+v.size[yAxis]*layer)*v.size[xAxis]:][:v.size[xAxis]]
	}
	return nil
}

// load packs x into the view of rows.
func (v *view) load(x []int32, team *parallel.Team) {
	v.eachLine(team, func(i, layer int) {
		labels := v.line(i, layer, 0)
		clear(labels)
		for lane := range uint8(simd.Lanes) {
			for cell, label := range v.rowOf(x, i, layer, int(lane)) {
				labels[cell] |= uint8(label) << lane
			}
		}
		v.mirror(i, layer)
	})
}

// store is the opposite of load.
func (v *view) store(x []int32, team *parallel.Team) {
	v.eachLine(team, func(i, layer int) {
		for lane := range uint8(simd.Lanes) {
			row := v.rowOf(x, i, layer, int(lane))
			for cell, labels := range v.line(i, layer, 0)[:len(row)] {
				row[cell] = int32(labels >> lane & 1)
			}
		}
	})
}

// copyLabels takes the labels of a view that shares an axis with v. One of the two has the columns.
func (v *view) copyLabels(from *view, team *parallel.Team) {
	v.eachLine(team, func(i, layer int) {
		labels := v.line(i, layer, 0)
		if v.across == from.across {
			// Cells and layers change places.
			for cell := range v.size[v.along] {
				labels[cell] = from.line(i, cell, 0)[layer]
			}
		} else {
			// Eight cells a strip apart, in eight lanes, are a square of bits to be transposed.
			for k := range from.strip {
				var square uint64
				source := from.line(k, layer, 0)
				for lane := range simd.Lanes {
					square = square>>8 | uint64(source[lane*v.strip+i])<<56
				}
				square = transposed(square)
				for lane := range simd.Lanes {
					labels[lane*from.strip+k], square = uint8(square), square>>8
				}
			}
		}
		v.mirror(i, layer)
	})
}

// transposed swaps bit 8i + j with bit 8j + i, in squares of 2, 4 and 8 bits a side.
func transposed(square uint64) uint64 {
	return swapped(swapped(swapped(square, 0x00aa00aa00aa00aa, 7), 0x0000cccc0000cccc, 14), 0x00000000f0f0f0f0, 28)
}

// swapped exchanges the bits of the mask with those that lie that distance above them.
func swapped(bits, mask uint64, distance uint) uint64 {
	differ := (bits ^ bits>>distance) & mask
	return bits ^ (differ | differ<<distance)
}
