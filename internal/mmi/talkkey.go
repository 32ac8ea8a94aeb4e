package mmi

import "strings"

// AsksToTransmit reports whether an action starts or changes a call with a request to transmit. On an MCPTT handset
// it may leave the talk key down, until ReleaseTalkKey.
func AsksToTransmit(name Name) bool { return strings.HasSuffix(Actions[name], ", and ask to transmit") }
