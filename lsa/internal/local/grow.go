package local

import "math/rand/v2"

type growthScratch struct {
	key   []uint8
	order []int32
	needs []uint8
	stack []int32
}

// What a variable needs to be, so that the cut can keep its pairs with those that have joined.
const (
	needsUnturned = 1 << iota
	needsTurned
	joined

	conflict = needsUnturned | needsTurned
)

// jitter is the range of the random part of a variable's stiffness.
const jitter = 0.2

// Grow picks Turned and Rank. It grows a set within which the cut keeps every pair,
// depth first along satisfied pairs, and starts from the least stiff variables: those
// whose flip costs least for the weight of their pairs. Each variable that cannot join
// ranks after all that have. Stiffness is by the energy's variable, and in [0, 1].
func (pr *Problem) Grow(stiffness []float32, rng *rand.Rand) error {
	pr.sortByStiffness(stiffness, rng)
	n := len(pr.Variables)
	pr.Rank, pr.needs = sized(pr.Rank, n), sized(pr.needs, n)
	needs, key, stack, rank := pr.needs, pr.key, pr.stack, uint32(0)
	clear(needs)
	for _, seed := range pr.order {
		for stack = append(stack[:0], seed); len(stack) > 0; {
			i := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; needs[i] >= conflict {
				continue
			}
			if err := pr.poll(int(rank)); err != nil {
				return err
			}
			turned := needs[i] / needsTurned
			pr.Turned[i], pr.Rank[i], needs[i] = int8(turned), rank, joined
			rank++
			softest := len(stack)
			for _, l := range pr.row(i) {
				if needs[l.to] |= needsUnturned << (turned ^ bit(l.j > 0)); needs[l.to] < conflict && l.j < 0 {
					if stack = append(stack, l.to); key[l.to] < key[stack[softest]] {
						softest = len(stack) - 1
					}
				}
			}
			if top := len(stack) - 1; softest < top {
				stack[softest], stack[top] = stack[top], stack[softest]
			}
		}
	}
	for _, i := range pr.order {
		if needs[i] == conflict {
			pr.Rank[i] = rank
			rank++
		}
	}
	pr.stack = stack
	return nil
}

// sortByStiffness is a counting sort on a byte. Ties stay in order, which is kind to the cache.
func (pr *Problem) sortByStiffness(stiffness []float32, rng *rand.Rand) {
	const levels = 256
	pr.key, pr.order = sized(pr.key, len(pr.Variables)), sized(pr.order, len(pr.Variables))
	var next [levels + 1]int32
	var noise uint64
	for i, p := range pr.Variables {
		if i%8 == 0 {
			noise = rng.Uint64()
		}
		level := float32(stiffness[p]*levels) + float32(jitter*float32(uint8(noise>>(i%8*8))))
		pr.key[i] = uint8(min(int(level/(1+jitter)), levels-1))
		next[int(pr.key[i])+1]++
	}
	for level := range levels {
		next[level+1] += next[level]
	}
	for i, key := range pr.key {
		pr.order[next[key]] = int32(i)
		next[key]++
	}
}
