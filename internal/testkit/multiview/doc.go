// Package multiview simulates scenes for self-calibration and scores
// reconstructions of them. It shares no code with the calibrator, so tests can
// use it as an independent judge. The same seed gives the same scene.
package multiview
