// Package list counts, sifts and names the items of a slice.
package list

import (
	"fmt"
	"strings"
)

// Distinct returns the items' keys in the order in which they first occur.
func Distinct[Item any, Key comparable](items []Item, key func(Item) Key) []Key {
	var keys []Key
	seen := map[Key]bool{}
	for _, item := range items {
		if k := key(item); !seen[k] {
			keys, seen[k] = append(keys, k), true
		}
	}
	return keys
}

// Unique returns the items without their repeats.
func Unique[Item comparable](items []Item) []Item {
	return Distinct(items, func(item Item) Item { return item })
}

// Where returns the items that keep accepts, in a new slice.
func Where[Item any](items []Item, keep func(Item) bool) []Item {
	var kept []Item
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Map returns the value of each item.
func Map[Item, Value any](items []Item, value func(Item) Value) []Value {
	values := make([]Value, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// Count returns how many items a test holds for.
func Count[Item any](items []Item, holds func(Item) bool) int {
	n := 0
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

// Some names the first few items, and counts the rest.
func Some(items []string) string {
	const most = 3
	if len(items) > most+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
