package srtp

import "mcxbench/internal/security/mikey"

// ForPrivateCall is for the media that one user sends in a private call (TS 33.180 7.4.1). Each of the two has a
// crypto session of its own. It carries the rollover counter only if the caller's policy says so (E.3.3).
func ForPrivateCall(pck mikey.Key, session byte) (*Context, error) {
	c := &Context{mki: word(pck.ID), rocRate: pck.ROCRates.Of(session)}
	return c.start(pck, session, pck.ID)
}
