// Package schur solves the damped normal equations of a bundle: views and points,
// edges that each tie one view to one point by two residuals, and a few unknowns
// that all edges share.
//
// It eliminates the points or the views, whichever leaves less work: the points
// of photographs, which are many, and the frames of a video, which outnumber their
// points. What is left is factorised in envelope form, in an order that it finds
// itself, so a sequence takes time linear in its length however it is numbered.
//
// Every method spends the budget as it goes. Once that has ended, they return
// early and their results mean nothing.
package schur
