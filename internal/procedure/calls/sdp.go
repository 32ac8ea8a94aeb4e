package calls

import (
	"mcxbench/internal/media"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/sdp"
)

// withSDP adds what the rows of the client's SDP refer to.
func withSDP(f template.Facts, _ ss.Arrival) template.Facts { return f }

func hasImplicitRequest(a ss.Arrival) bool {
	part, _ := a.Parts.Find(sdp.Type)
	d, err := sdp.Parse(part.Content)
	if err != nil {
		return false
	}
	control := d.Find("application")
	return control != nil && control.Parameters(media.ControlFormat).Has("mc_implicit_request")
}
