package handset

// OtherSessionOptions is a variation.
const OtherSessionOptions Variation = "other-session-options"

func init() {
	Variations[OtherSessionOptions] = "makes its implicit floor request in the offer of a pre-established session"
}
