// Package bitset is a set of variables with a bit for each, for passes that take 64 at a time.
package bitset

import "math/bits"

// Set has bit p%64 of word p/64 for variable p.
type Set []uint64

// New returns the empty set of n variables.
func New(n int) Set { return make(Set, (n+63)/64) }

// Has reports whether p is a member.
func (s Set) Has(p int32) bool { return s[p>>6]>>(p&63)&1 != 0 }

// Add makes p a member.
func (s Set) Add(p int32) { s[p>>6] |= 1 << (p & 63) }

// Put makes p a member or not, without a branch.
func (s Set) Put(p int32, member bool) {
	var bit uint64
	if member {
		bit = 1
	}
	s[p>>6] = s[p>>6]&^(1<<(p&63)) | bit<<(p&63)
}

// Len returns the number of members.
func (s Set) Len() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// IsWithin reports whether every member is one of other too.
func (s Set) IsWithin(other Set) bool {
	var outside uint64
	for i, word := range s {
		outside |= word &^ other[i]
	}
	return outside == 0
}

// Append adds the members to a list, in order.
func (s Set) Append(list []int32) []int32 {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			list = append(list, int32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return list
}

// Window returns the 64 bits from p on. Those outside the set are zero.
func (s Set) Window(p int) uint64 {
	i, shift := p>>6, uint(p&63)
	var low, high uint64
	if uint(i) < uint(len(s)) {
		low = s[i]
	}
	if uint(i+1) < uint(len(s)) {
		high = s[i+1]
	}
	return low>>shift | high<<1<<(63-shift)
}

// Inside is Window, for one that lies a word or more before the end.
func (s Set) Inside(p uint) uint64 { return s[p>>6]>>(p&63) | s[p>>6+1]<<1<<(^p&63) }

// AddRange puts in from..to−1.
func (s Set) AddRange(from, to int) {
	for ; from < to; from = from&^63 + 64 {
		s[from>>6] |= ^uint64(0) >> (64 - min(to-from, 64)) << (from & 63)
	}
}

// RemoveRange takes out from..to−1, as far as the set has room for them.
func (s Set) RemoveRange(from, to int) {
	for from, to = max(from, 0), min(to, 64*len(s)); from < to; from = from&^63 + 64 {
		s[from>>6] &^= ^uint64(0) >> (64 - min(to-from, 64)) << (from & 63)
	}
}
