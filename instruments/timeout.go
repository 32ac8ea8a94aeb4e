package instruments

import "time"

// Timeout is how long the session waits for one answer.
func (s *Session) Timeout() time.Duration { return s.options.Timeout }

// SetTimeout changes that, for an instrument that has turned out to be a slow one.
func (s *Session) SetTimeout(limit time.Duration) { s.options.Timeout = limit }
