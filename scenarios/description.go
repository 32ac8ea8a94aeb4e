package scenarios

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/media"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/sdp"
)

// demanded is whether a table wants an element.
type demanded int

const (
	absent demanded = iota
	present
	optional
)

func presentIf(condition bool) demanded {
	if condition {
		return present
	}
	return absent
}

// sdpConditions are those of TS 36.579-1 5.5.3.1.0.
type sdpConditions struct {
	answer, preEstablished, withoutControl bool
	implicitRequest                        demanded
}

// checkSDP is TS 36.579-1 table 5.5.3.1.1-2. It returns the parameters of the control media.
func (s *session) checkSDP(a ss.Arrival, t table, c sdpConditions) sdp.Parameters {
	t = t.and("5.5.3.1.1")
	part, found := a.Parts.Find(sdp.Type)
	if !found {
		return nil // the message's own table says so
	}
	d, err := sdp.Parse(part.Content)
	if err != nil {
		t.demand(false, "SDP", quote(err.Error()), "a description that can be read")
		return nil
	}
	own := a.Source.Addr.Addr().WithZone("")
	t.session(d, own, a.Before.Origin)
	var kinds []string
	for i := range d.Media {
		kinds = append(kinds, d.Media[i].Kind)
		t.address("c= of "+quote(d.Media[i].Kind), d.Connection(&d.Media[i]), own)
	}
	want := []string{"audio", "video", "application"}
	if c.withoutControl {
		want = want[:2]
	}
	if !slices.Equal(kinds, want) {
		t.demand(false, "SDP media", quote(strings.Join(kinds, ", ")), strings.Join(want, ", "))
		return nil
	}
	audio, video := []string{"RTP/SAVP"}, []string{"RTP/SAVPF", "RTP/SAVP"}
	if !s.Settings.MCX.ProtectMedia {
		audio, video = append(audio, "RTP/AVP"), append(video, "RTP/AVPF", "RTP/AVP")
	}
	t.audio(&d.Media[0], audio)
	t.video(&d.Media[1], video, c.answer)
	for i := 0; c.preEstablished && i < len(d.Media); i++ {
		t.candidates(&d.Media[i], own)
	}
	if c.withoutControl {
		return nil
	}
	control := &d.Media[2]
	t.demand(strings.EqualFold(control.Proto, "udp") && slices.Equal(control.Formats, []string{media.ControlFormat}),
		"m=application", quote(control.Proto+" "+strings.Join(control.Formats, " ")), "udp "+media.ControlFormat)
	parameters := control.Parameters(media.ControlFormat)
	if !c.preEstablished {
		t.controlParameters(parameters, c, a.Before.Origin == nil && !c.answer, s.Settings.PICS.Queueing)
	}
	return parameters
}

func (t table) address(field, line string, own netip.Addr) {
	addr, _ := sdp.ParseAddress(line)
	t.demand(addr == own, field, quote(line), sdp.Address(own))
}

func (t table) session(d *sdp.Session, own netip.Addr, last *sdp.Origin) {
	if o := d.Origin; last == nil {
		t.address("o=", o.Address, own)
	} else {
		t.demand(o.User == last.User && o.ID == last.ID && o.Address == last.Address, "o=", quote(o.User+" "+o.ID+" "+o.Address), "as in its last SDP")
		t.demand(o.Version == last.Version+1, "o= version", fmt.Sprint(o.Version), fmt.Sprint(last.Version+1))
	}
	name, _ := d.Get('s')
	t.demand(name != "", "s=", "none", "a character or more")
	times, _ := d.Get('t')
	t.demand(times == "0 0", "t=", quote(times), "0 0")
	t.demand(len(d.Named('b', "AS")) > 0, "b=AS of the session", "none", "a value")
}

// stream holds what audio and video share. It returns the parameters of each format that has the encoding.
func (t table) stream(m *sdp.Media, protos []string, encoding string) (formats []sdp.Parameters) {
	t.demand(slices.Contains(protos, m.Proto) && m.Port != 0, "m="+m.Kind, quote(fmt.Sprint(m.Port, " ", m.Proto)), "a port and "+orNone(protos))
	title, _ := m.Get('i')
	t.demand(title == m.Kind+" component of MCVideo", "i= of "+m.Kind, quote(title), m.Kind+" component of MCVideo")
	t.demand(len(m.Named('b', "AS")) > 0, "b=AS of "+m.Kind, "none", "a value")
	if lines := m.Named('a', "ssrc"); len(lines) > 0 {
		id, _, _ := strings.Cut(lines[0], " ")
		other := slices.ContainsFunc(lines, func(l string) bool { return !strings.HasPrefix(l, id+" ") })
		named := slices.ContainsFunc(lines, func(l string) bool { return strings.HasPrefix(l, id+" cname:") })
		t.demand(named && !other, "a=ssrc of "+m.Kind, quote(strings.Join(lines, ", ")), "one SSRC, with a cname")
	}
	for _, format := range m.FormatsOf(encoding) {
		formats = append(formats, m.Parameters(format))
	}
	t.demand(len(formats) > 0, "a=rtpmap of "+m.Kind, quote(strings.Join(m.Named('a', "rtpmap"), ", ")), encoding)
	return formats
}

func (t table) audio(m *sdp.Media, protos []string) {
	if formats := t.stream(m, protos, media.AMRWB); len(formats) > 0 {
		t.demand(slices.ContainsFunc(formats, func(p sdp.Parameters) bool { return p.Is("mode-change-capability", "2") && p.Is("max-red", "0") }),
			"a=fmtp of audio", quote(formats[0].String()), "mode-change-capability=2 and max-red=0")
	}
	for _, name := range []string{"ptime", "maxptime"} {
		t.demand(len(m.Named('a', name)) > 0, "a="+name, "none", "a value")
	}
}

func (t table) video(m *sdp.Media, protos []string, answer bool) {
	if formats := t.stream(m, protos, media.H264); len(formats) > 0 {
		t.demand(slices.ContainsFunc(formats, func(p sdp.Parameters) bool { return p.Has("profile-level-id") }), "a=fmtp of video", quote(formats[0].String()), "profile-level-id")
		t.demand(!answer || formats[0].Is("packetization-mode", "0"), "a=fmtp of video", quote(formats[0].String()), "packetization-mode=0")
	}
}

func (t table) candidates(m *sdp.Media, own netip.Addr) {
	lines := m.Named('a', "candidate")
	for component := 1; component == 1 || component == 2 && m.Kind != "application"; component++ {
		port := strconv.Itoa(int(m.Port) + component - 1)
		t.demand(slices.ContainsFunc(lines, func(line string) bool {
			f := strings.Fields(line)
			if len(f) < 8 {
				return false
			}
			addr, _ := netip.ParseAddr(f[4])
			return f[1] == strconv.Itoa(component) && strings.EqualFold(f[2], "UDP") && addr == own && f[5] == port && f[7] == "host"
		}), "a=candidate of "+m.Kind, quote(strings.Join(lines, ", ")), fmt.Sprintf("a UDP host candidate for component %d on port %s", component, port))
	}
}

func (t table) controlParameters(p sdp.Parameters, c sdpConditions, initialOffer, queueing bool) {
	flag := func(name string, want demanded, why string) {
		t.demand(want == optional || p.Has(name) == (want == present), "a=fmtp:MCVideo", quote(p.String()), map[demanded]string{absent: "no "}[want]+name+why)
	}
	flag("mc_queueing", presentIf(queueing), ", as pics.queueing says")
	flag("mc_granted", presentIf(initialOffer), "")
	flag("mc_implicit_request", c.implicitRequest, "")
	if c.answer {
		flag("mc_reception_priority", absent, "")
		t.demand(p.Is("mc_priority", strconv.Itoa(ss.OfferedPriority)), "a=fmtp:MCVideo", quote(p.String()), fmt.Sprint("mc_priority=", ss.OfferedPriority, ", as offered"))
		return
	}
	for lowest, name := range []string{"mc_reception_priority", "mc_priority"} {
		if value, given := p.Get(name); given {
			n, err := strconv.ParseUint(value, 10, 8)
			t.demand(err == nil && int(n) >= lowest, name, quote(value), fmt.Sprint(lowest, " to 255"))
		}
	}
}
