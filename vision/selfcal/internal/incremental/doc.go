// Package incremental reconstructs cameras and points from tracks: up to a
// projective transformation, or, given the lens, with rigid cameras.
//
// It starts from two views with parallax, adds the others one at a time by
// resection, and adjusts the bundle whenever their number has grown by a
// quarter. Every fit is robust, and sightings that disagree with the rest of
// their track are switched off. The same input gives the same answer.
package incremental
