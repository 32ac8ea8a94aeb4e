package srtp

import "mcxbench/internal/security/mikey"

// ForPrivateCall is for the media that one user sends in a private call (TS 33.180 7.4.1). Each of the two has a
// crypto session of its own. The default profile of E.3.2 carries no rollover counter.
func ForPrivateCall(pck mikey.Key, session byte) (*Context, error) {
	c := &Context{mki: word(pck.ID)}
	return c.start(pck, session, pck.ID)
}
