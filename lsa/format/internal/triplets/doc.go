// Package triplets holds a quadratic function as the entries i, j, w that most formats list,
// settles what they mean, and turns them into an energy and back.
package triplets
