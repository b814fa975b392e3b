// Package vector holds what the library does to vectors beyond package kernel,
// whose conventions it follows: it aligns them, tests their size, puts them on the
// unit sphere, and sweeps them in fused passes that do the work of several kernels.
//
// Most fused passes act on a vector together with its image under a linear map,
// named with a leading d.
package vector
