package capture

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/pion/rtp"

	"mcxbench/internal/media"
	"mcxbench/internal/record"
	"mcxbench/internal/wire/stun"
	"mcxbench/internal/wire/tc"
)

// maxComment keeps a comment well within the 16 bits that pcapng has for its length.
const maxComment = 4 << 10

// clearCapture is the same messages without their protection. Each is an exported PDU, which names its dissector.
// Inside UDP or TCP, Wireshark would go by the ports, and some that a run picks at random are other protocols'.
type clearCapture struct {
	out    *pcapgo.NgWriter
	packed packer
	frame  []byte

	attempt, step string
	session       session
}

func (c *clearCapture) begin(to io.Writer, bench string) (err error) {
	c.packed.to = to
	c.out, err = newSection(&c.packed, linkTypeUpperPDU, bench+", in clear; "+Name+" has the true packets")
	return err
}

func (c *clearCapture) flush() error { return cmp.Or(c.out.Flush(), c.packed.endMember()) }

// follow keeps track of the case and the step.
func (c *clearCapture) follow(e record.Event) {
	switch {
	case e.CaseStart != nil:
		c.attempt, c.step = e.CaseStart.ID, ""
		if e.CaseStart.Attempt > 1 {
			c.attempt += fmt.Sprint(", attempt ", e.CaseStart.Attempt)
		}
	case e.StepStart != nil:
		c.step = e.StepStart.Step
	case e.CaseEnd != nil, e.Resume != nil:
		c.attempt, c.step = "", ""
	}
}

func (c *clearCapture) place() string {
	switch c.step {
	case "":
		return cmp.Or(c.attempt, "between cases")
	case record.Preamble, record.Postamble:
		return c.attempt + ", " + c.step
	}
	return c.attempt + ", step " + c.step
}

func (c *clearCapture) write(m message) error {
	var data []byte
	var remark string
	switch m.protocol {
	case protocolSIP:
		data, remark = c.session.readable(m.Packet)
	case protocolHTTP:
		data = withTrueLength(m.Data())
	default:
		m.protocol, data, remark = c.mediaPlane(m.Packet)
	}
	comment := c.place()
	if remark != "" {
		comment += ": " + remark
	}
	c.frame = append(appendTags(c.frame[:0], m), data...)
	options := pcapgo.NgPacketOptions{Comments: []string{record.Cut(comment, maxComment)}}
	return c.out.WritePacketWithOptions(m.info(c.frame), c.frame, options)
}

// mediaPlane spells a control message out in its remark, since Wireshark 4.0 knows only the fields of floor control.
func (c *clearCapture) mediaPlane(p *record.Packet) (_ protocol, data []byte, remark string) {
	const rtpVersion, firstRTCPType, lastRTCPType = 2, 192, 223 // RFC 5761 4
	switch data = p.Opened(); {
	case stun.IsMessage(data):
		return protocolSTUN, data, ""
	case len(data) < 2 || data[0]>>6 != rtpVersion:
		return protocolNone, data, "a keep-alive"
	case c.session.protected && !p.IsOpened():
		return protocolNone, data, cmp.Or(p.Summary, p.Channel) + ", as it crossed the wire; the record lacks it in clear"
	case p.Summary != "" && listsTalkers(data):
		return protocolNone, data, p.Summary + "; left as bytes, since Wireshark 4.0 misreads its lists"
	case data[1] >= firstRTCPType && data[1] <= lastRTCPType:
		return protocolRTCP, data, p.Summary
	case p.Channel == media.Audio.String():
		return protocolRTP, c.session.alignedAudio(data), ""
	}
	return protocolRTP, data, ""
}

// listsTalkers finds the Floor Taken of a multi-talker call. Wireshark 4.0 skips two spare octets in its List of
// SSRCs, where TS 24.380 8.2.3.18 has one, and so would call a right message malformed.
func listsTalkers(data []byte) bool {
	messages, _ := tc.Parse(data)
	return slices.ContainsFunc(messages, func(m *tc.Message) bool { return m.SSRCs != nil })
}

// alignedAudio returns an RTP packet as the rewritten SDP describes it.
func (s *session) alignedAudio(data []byte) []byte {
	var packet rtp.Packet
	if packet.Unmarshal(data) != nil || !s.realigned[packet.PayloadType] {
		return data
	}
	var isAMR bool
	if packet.Payload, isAMR = media.OctetAlign(packet.Payload); !isAMR {
		return data
	}
	aligned, err := packet.Marshal()
	if err != nil {
		return data
	}
	return aligned
}

// The link type LINKTYPE_WIRESHARK_UPPER_PDU, and the tags and port types of Wireshark's exported_pdu_tlvs.h.
const (
	linkTypeUpperPDU layers.LinkType = 252

	tagEnd        = 0
	tagDissector  = 12
	tagIPv4Source = 20
	tagIPv4Target = 21
	tagIPv6Source = 22
	tagIPv6Target = 23
	tagPortType   = 24
	tagSourcePort = 25
	tagTargetPort = 26

	portTypeTCP = 2
	portTypeUDP = 3
)

// appendTags writes what stands before the payload of an exported PDU.
func appendTags(frame []byte, m message) []byte {
	add := func(tag uint16, value []byte) {
		padding := -len(value) & 3
		frame = binary.BigEndian.AppendUint16(frame, tag)
		frame = binary.BigEndian.AppendUint16(frame, uint16(len(value)+padding))
		frame = append(append(frame, value...), make([]byte, padding)...)
	}
	addNumber := func(tag, n uint16) { add(tag, binary.BigEndian.AppendUint32(nil, uint32(n))) }

	add(tagDissector, []byte(m.protocol))
	if m.from.Addr().Is4() {
		add(tagIPv4Source, m.from.Addr().AsSlice())
		add(tagIPv4Target, m.to.Addr().AsSlice())
	} else {
		add(tagIPv6Source, m.from.Addr().AsSlice())
		add(tagIPv6Target, m.to.Addr().AsSlice())
	}
	if m.overTCP() {
		addNumber(tagPortType, portTypeTCP)
	} else {
		addNumber(tagPortType, portTypeUDP)
	}
	addNumber(tagSourcePort, m.from.Port())
	addNumber(tagTargetPort, m.to.Port())
	add(tagEnd, nil)
	return frame
}
