package capture

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/security/mikey"
)

const crlf = "\r\n"

// entity is a SIP or HTTP message, or a part of a body. It goes by the text alone, and keeps all that it is not
// told to change, so it also serves for a message that cannot be parsed.
type entity struct {
	lines []string
	body  string
}

func entityOf(text string) (e entity, ok bool) {
	head, body, ok := strings.Cut(text, crlf+crlf)
	return entity{strings.Split(head, crlf), body}, ok
}

func (e entity) String() string { return strings.Join(e.lines, crlf) + crlf + crlf + e.body }

// find returns the index of the first header that has one of the names, or -1.
func (e entity) find(names ...string) int {
	return slices.IndexFunc(e.lines, func(line string) bool {
		name, _, _ := strings.Cut(line, ":")
		return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(strings.TrimSpace(name), n) })
	})
}

func (e entity) mediaType() string {
	i := e.find("Content-Type", "c")
	if i < 0 {
		return ""
	}
	_, value, _ := strings.Cut(e.lines[i], ":")
	value, _, _ = strings.Cut(value, ";")
	return strings.ToLower(strings.TrimSpace(value))
}

// fitLength makes Content-Length that of the body, and reports whether there is such a header.
func (e entity) fitLength() bool {
	i := e.find("Content-Length", "l")
	if i >= 0 {
		name, _, _ := strings.Cut(e.lines[i], ":")
		e.lines[i] = fmt.Sprint(name, ": ", len(e.body))
	}
	return i >= 0
}

// withTrueLength gives an HTTP message the length of the body that the record has. That is another than on the wire
// where a secret is hidden, and a body that came in chunks had none.
func withTrueLength(data []byte) []byte {
	e, ok := entityOf(string(data))
	if !ok || e.body == "" {
		return data
	}
	if !e.fitLength() {
		e.lines = append(e.lines, fmt.Sprint("Content-Length: ", len(e.body)))
	}
	return []byte(e.String())
}

// session is what the SDP of the present call says of its media.
type session struct {
	protected bool
	// realigned marks the payload types of AMR-WB in the bandwidth-efficient mode.
	realigned [128]bool
}

// readable returns a SIP message in the form that Wireshark reads, and says in words what differs from the wire.
func (s *session) readable(p *record.Packet) (data []byte, changes string) {
	data = p.Opened()
	message, ok := entityOf(string(data))
	if !ok {
		return data, ""
	}
	var changed []string
	if p.IsOpened() {
		changed = append(changed, "XML decrypted")
	}
	if strings.HasPrefix(message.mediaType(), "multipart/") {
		const delimiter = crlf + "--"
		pieces := strings.Split(message.body, delimiter)
		for i, piece := range pieces {
			if part, isPart := entityOf(piece); isPart {
				if changed = append(changed, s.rewrite(&part)...); len(changed) > 0 {
					part.fitLength()
					pieces[i] = part.String()
				}
			}
		}
		message.body = strings.Join(pieces, delimiter)
	} else {
		changed = append(changed, s.rewrite(&message)...)
	}
	if len(changed) == 0 {
		return data, "" // a wrong length of the handset's stays wrong
	}
	message.fitLength()
	return []byte(message.String()), strings.Join(slices.Compact(changed), "; ")
}

func (s *session) rewrite(e *entity) (changed []string) {
	switch e.mediaType() {
	case "application/sdp":
		e.body, changed = s.describe(e.body)
	case mikey.Type:
		if binary := string(mikey.Unwrap([]byte(e.body))); binary != e.body {
			if i := e.find("Content-Transfer-Encoding"); i >= 0 {
				e.lines = slices.Delete(e.lines, i, i+1)
			}
			e.body, changed = binary, []string{"MIKEY out of its base64"}
		}
	}
	return changed
}

var (
	secureProfile = regexp.MustCompile(`(?m)^(m=\S+ \S+ RTP/)S(AVP)`)
	amrWB         = regexp.MustCompile(`(?im)^a=rtpmap:(\d+) +AMR-WB/[^\r\n]*`)
	octetAlign    = regexp.MustCompile(`(?i)octet-align *= *([01])`)
)

// describe makes an SDP body fit the media in clear. Wireshark reads no payload under RTP/SAVP, and version 4.0
// calls AMR-WB malformed unless it is octet-aligned.
func (s *session) describe(sdp string) (_ string, changed []string) {
	if s.protected = secureProfile.MatchString(sdp); s.protected {
		sdp = secureProfile.ReplaceAllString(sdp, "$1$2")
		changed = append(changed, "the SDP had RTP/SAVP")
	}
	for _, found := range amrWB.FindAllStringSubmatch(sdp, len(s.realigned)) {
		payloadType, err := strconv.Atoi(found[1])
		if err != nil || payloadType >= len(s.realigned) {
			continue
		}
		aligned := withOctetAlign(sdp, found[0], "a=fmtp:"+found[1]+" ")
		if s.realigned[payloadType] = aligned != sdp; aligned != sdp {
			sdp, changed = aligned, append(changed, "the SDP had no octet-align=1")
		}
	}
	return sdp, changed
}

// withOctetAlign sets the parameter in the line that begins with fmtp, or adds that line after the rtpmap.
func withOctetAlign(sdp, rtpmap, fmtp string) string {
	const parameter = "octet-align=1"
	before, after, found := strings.Cut(sdp, fmtp)
	if !found {
		return strings.Replace(sdp, rtpmap, rtpmap+crlf+fmtp+parameter, 1)
	}
	parameters, _, _ := strings.Cut(after, "\n")
	switch given := octetAlign.FindStringSubmatch(parameters); {
	case given == nil:
		return before + fmtp + parameter + ";" + after
	case given[1] == "0":
		return before + fmtp + strings.Replace(after, given[0], parameter, 1)
	}
	return sdp
}
