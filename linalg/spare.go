package linalg

import "sync/atomic"

// A spare tracks a copy of a matrix that only quickens some products. Writing it can
// cost more than a whole solve, so Update does that only while products read it.
type spare struct{ state atomic.Int32 }

const (
	read    = iota // since the last Update; a new copy counts as read
	unread         // but current
	stale          // for the next reader to write
	writing        // by a reader
)

// update reports whether Update is to write the copy.
func (s *spare) update() bool {
	wanted := s.state.Load() == read
	if wanted {
		s.state.Store(unread)
	} else {
		s.state.Store(stale)
	}
	return wanted
}

// ready reports whether the copy can be read, after writing it if that is due. It
// never waits: while another goroutine writes, the caller must do without.
func (s *spare) ready(write func()) bool {
	if s.state.Load() == read || s.state.CompareAndSwap(unread, read) {
		return true
	}
	if s.state.CompareAndSwap(stale, writing) {
		write()
		s.state.Store(read)
	}
	return s.state.Load() == read
}
