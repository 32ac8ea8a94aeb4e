package calls

import (
	"net/netip"
	"strconv"

	"mcxbench/internal/defaults"
	"mcxbench/internal/ss"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

var mediaKinds = []string{"audio", "video", "application"}

// withSDP adds what the rows of the client's SDP refer to.
func withSDP(f template.Facts, a ss.Arrival) template.Facts {
	f = f.Set(defaults.SDPAddress, sdp.Address(a.Source.Addr.Addr()))
	f = withCandidates(withLastOrigin(f, a.Before.Origin), a.Parts)
	if a.Response == nil {
		return f
	}
	parts, _ := a.Request.Parts() // the SS wrote them
	return withOffer(f, descriptionIn(parts))
}

func withLastOrigin(f template.Facts, last *sdp.Origin) template.Facts {
	if last == nil {
		return f.With(defaults.FirstSDPFromUE)
	}
	return f.
		Set(defaults.LastSDPUser, last.User).
		Set(defaults.LastSDPID, last.ID).
		Set(defaults.LastSDPAddress, last.Address).
		Set(defaults.NextSDPVersion, strconv.FormatUint(last.Version+1, 10))
}

// withCandidates wants no candidate where the address or the port cannot be read, since other rows say so.
func withCandidates(f template.Facts, parts sipmsg.Parts) template.Facts {
	d := descriptionIn(parts)
	for _, kind := range mediaKinds {
		first, second := defaults.DefaultCandidate(kind, 1), defaults.DefaultCandidate(kind, 2)
		f = f.Set(first).Set(second)
		m := d.Find(kind)
		if m == nil {
			continue
		}
		addr, readable := sdp.ParseAddress(d.Connection(m))
		if readable {
			f = f.Set(first, template.SDPCandidate("UDP", netip.AddrPortFrom(addr, m.Port), "host"))
			f = f.Set(second, template.SDPCandidate("UDP", netip.AddrPortFrom(addr, m.Port+1), "host"))
		}
	}
	return f
}

func withOffer(f template.Facts, offer *sdp.Session) template.Facts {
	for _, m := range offer.Media {
		f = f.Set(defaults.OfferedProto(m.Kind), m.Proto).Set(defaults.OfferedPayloadType(m.Kind), m.Formats...)
	}
	offered := func(name string) []string {
		value, found := offer.ControlParameters().Get(name)
		if !found {
			return nil
		}
		return []string{value}
	}
	return f.
		Set(defaults.OfferedPriority, offered("mc_priority")...).
		Set(defaults.OfferedReceptionPriority, offered("mc_reception_priority")...)
}

// descriptionIn is empty if the parts have none that can be read.
func descriptionIn(parts sipmsg.Parts) *sdp.Session {
	part, _ := parts.Find(sdp.Type)
	d, err := sdp.Parse(part.Content)
	if err != nil {
		return &sdp.Session{}
	}
	return d
}

func hasImplicitRequest(a ss.Arrival) bool {
	return descriptionIn(a.Parts).ControlParameters().Has("mc_implicit_request")
}
