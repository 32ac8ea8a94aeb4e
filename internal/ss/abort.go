package ss

// Abort ends a call however it stands, with a CANCEL if the client has not answered.
func (c *Call) Abort() {
	defer c.locked()()
	c.session.Abort()
}
