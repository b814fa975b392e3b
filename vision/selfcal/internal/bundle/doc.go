// Package bundle adjusts cameras and homogeneous points so that the points project
// onto their sightings, and judges which sightings agree.
//
// The method is Levenberg-Marquardt on a Cauchy loss. Cameras are [General], with
// all their 12 entries, or rigid, with a pose and a [Lens]. A point moves on the
// unit sphere, and the damping holds the choice of frame.
//
// Work spends the scene's budget. Once that has ended, a scene stays consistent,
// but what is measured of it means nothing, unless a function says otherwise.
package bundle
