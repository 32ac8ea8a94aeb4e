package csc

import "mcxbench/internal/wire/mc"

// SetManualAnswer takes automatic commencement out of one service's user profile, and gives it back to the others.
// The service may be empty. It reports whether a profile has changed.
func (c *Core) SetManualAnswer(service mc.Service) (changed bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	changed, c.manualAnswer = c.manualAnswer != service, service
	return changed
}

func (c *Core) answersManually(service mc.Service) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.manualAnswer == service
}

// HasOwnProfile reports whether the lab has given a user profile, which the bench serves as it is.
func (c *Core) HasOwnProfile(service mc.Service) bool {
	_, replaced := c.own[document{step: UserProfile, service: service}]
	return replaced
}
