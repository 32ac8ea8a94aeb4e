package media

import (
	"net/netip"
	"slices"
	"strconv"

	"mcxbench/internal/wire/sdp"
)

// The encodings of MCVideo (TS 26.281), as rtpmap names them.
const (
	AMRWB = "AMR-WB/16000"
	H264  = "H264/90000"
)

// choose prefers a format that has no such parameter, or has it as 0. It is "" if there is none of the encoding.
func choose(m *sdp.Media, encoding, parameter string) string {
	if m == nil {
		return ""
	}
	formats := m.FormatsOf(encoding)
	if len(formats) == 0 {
		return ""
	}
	return formats[max(0, slices.IndexFunc(formats, func(f string) bool { return !m.Parameters(f).Has(parameter) || m.Parameters(f).Is(parameter, "0") }))]
}

// AudioFormat returns the AMR-WB format of a description, bandwidth-efficient if it has one.
func AudioFormat(d *sdp.Session) string { return choose(d.Find("audio"), AMRWB, "octet-align") }

// VideoFormat returns the H.264 format of a description, in single NAL unit mode if it has one.
func VideoFormat(d *sdp.Session) string { return choose(d.Find("video"), H264, "packetization-mode") }

// Follow connects a session to the ports of the peer's description, on host, and returns what to send there.
func (s *Session) Follow(d *sdp.Session, host netip.Addr) Format {
	for c, kind := range map[Channel]string{Audio: "audio", Video: "video", Control: "application"} {
		var port uint16
		if m := d.Find(kind); m != nil {
			port = m.Port
		}
		s.Connect(c, netip.AddrPortFrom(host, port))
	}
	audio, _ := strconv.Atoi(AudioFormat(d))
	video, _ := strconv.Atoi(VideoFormat(d))
	f := Format{AudioType: uint8(audio), VideoType: uint8(video)}
	if m := d.Find("audio"); m != nil {
		f.OctetAligned = m.Parameters(AudioFormat(d)).Is("octet-align", "1")
	}
	return f
}
