package ss

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// OfferedPriority is the mc_priority of the SS's offers; userPriority is user A's in the group document.
const (
	OfferedPriority = 5
	userPriority    = 3
)

// newDescription starts the SDP of TS 36.579-1 table 5.5.3.1.2-2, one version above the last.
func (c *Call) newDescription() *sdp.Session {
	d := &sdp.Session{Origin: sdp.Origin{User: "-", ID: "11111111", Version: 11111111, Address: c.address()}}
	if c.local != nil {
		d.Origin.Version = c.local.Origin.Version + 1
	}
	d.Add('s', " ")
	d.Add('b', "AS:352")
	d.Add('t', "0 0")
	if c.kind.PreEstablished {
		c.addICE(d)
	}
	c.local = d
	return d
}

func (c *Call) address() string { return sdp.Address(c.media.Addr(media.Audio).Addr()) }

func (c *Call) rtpSection(channel media.Channel, proto string, format uint8, bandwidth, receiverReports int) sdp.Media {
	m := sdp.Media{Kind: channel.String(), Port: c.media.Addr(channel).Port(), Proto: proto, Formats: []string{strconv.Itoa(int(format))}}
	if c.service == mc.MCVideo {
		m.Add('i', "%s component of MCVideo", m.Kind)
	} else {
		m.Add('i', "speech") // TS 24.379 6.2.1
	}
	m.Add('c', "%s", c.address())
	m.Add('b', "AS:%d", bandwidth)
	m.Add('b', "RS:0")
	m.Add('b', "RR:%d", receiverReports)
	return m
}

func (c *Call) addCandidates(m *sdp.Media, foundation, components int) {
	for i := 0; c.kind.PreEstablished && i < components; i++ {
		m.Add('a', "candidate:%d %d UDP %d %s %d typ host", foundation, i+1, 2130706431-i, c.media.Addr(media.Audio).Addr(), int(m.Port)+i)
	}
}

func (c *Call) audioSection(proto string) sdp.Media {
	m := c.rtpSection(media.Audio, proto, c.format.AudioType, 37, 2000)
	m.Add('a', "rtpmap:%d %s/1", c.format.AudioType, media.AMRWB)
	m.Add('a', "fmtp:%d mode-change-capability=2;max-red=0%s", c.format.AudioType, map[bool]string{true: ";octet-align=1"}[c.format.OctetAligned])
	m.Add('a', "ptime:20")
	m.Add('a', "maxptime:240")
	c.addCandidates(&m, 1234, 2)
	return m
}

func (c *Call) videoSection(proto, parameters string) sdp.Media {
	m := c.rtpSection(media.Video, proto, c.format.VideoType, 315, 2500)
	m.Add('a', "rtpmap:%d %s", c.format.VideoType, media.H264)
	m.Add('a', "fmtp:%d %s", c.format.VideoType, parameters)
	c.addCandidates(&m, 2345, 2)
	return m
}

func (c *Call) controlSection(parameters sdp.Parameters) sdp.Media {
	m := sdp.Media{Kind: "application", Port: c.media.Addr(media.Control).Port(), Proto: "udp", Formats: []string{c.service.Name()}}
	m.Add('c', "%s", c.address())
	if len(parameters) > 0 {
		m.Add('a', "fmtp:%s %s", c.service.Name(), parameters)
	}
	c.addCandidates(&m, 4321, 1)
	return m
}

func (c *Call) offer() *sdp.Session {
	audioProto, videoProto := "RTP/SAVP", "RTP/SAVPF"
	if !c.server.settings.MCX.ProtectMedia {
		audioProto, videoProto = "RTP/AVP", "RTP/AVPF"
	}
	video := c.videoSection(videoProto, "packetization-mode=0;profile-level-id=42e00c;sprop-parameter-sets="+media.ParameterSets)
	for _, feedback := range []string{"trr-int 5000", "nack", "nack pli", "ccm fir", "ccm tmmbr"} {
		video.Add('a', "rtcp-fb:* %s", feedback)
	}
	d := c.newDescription()
	d.Media = []sdp.Media{c.audioSection(audioProto), video, c.controlSection(sdp.Parameters{"mc_queueing", fmt.Sprint("mc_priority=", OfferedPriority)})}
	return d
}

// answer keeps the order and the profiles of the client's offer, as RFC 3264 6 demands.
func (c *Call) answer(offered sdp.Parameters, grant Grant) *sdp.Session {
	d := c.newDescription()
	for i := range c.remote.Media {
		switch m := &c.remote.Media[i]; m {
		case c.remote.Find("audio"):
			d.Media = append(d.Media, c.audioSection(m.Proto))
		case c.remote.Find("video"):
			// The parameter sets describe the sender's own stream (RFC 6184 8.2.2).
			parameters := slices.DeleteFunc(m.Parameters(media.VideoFormat(c.remote)), func(p string) bool { return strings.HasPrefix(p, "sprop-") })
			video := c.videoSection(m.Proto, parameters.String())
			if len(m.Named('a', "tcap")) > 0 && len(m.Named('a', "pcfg")) > 0 {
				video.Proto = strings.TrimSuffix(m.Proto, "F") + "F"
				video.Add('a', "acfg:1 t=1")
			}
			d.Media = append(d.Media, video)
		case c.remote.Find("application"):
			d.Media = append(d.Media, c.controlSection(answeredParameters(offered, grant)))
		default:
			d.Media = append(d.Media, sdp.Media{Kind: m.Kind, Proto: m.Proto, Formats: m.Formats})
		}
	}
	return d
}

// answeredParameters holds only what was offered (TS 24.581 14.3).
func answeredParameters(offered sdp.Parameters, grant Grant) (answer sdp.Parameters) {
	if offered.Has("mc_queueing") {
		answer = append(answer, "mc_queueing")
	}
	value, _ := offered.Get("mc_priority")
	if priority, err := strconv.Atoi(value); err == nil {
		answer = append(answer, fmt.Sprint("mc_priority=", min(priority, userPriority)))
	}
	if value, found := offered.Get("mc_reception_priority"); found {
		answer = append(answer, "mc_reception_priority="+value)
	}
	if grant == Granted {
		answer = append(answer, "mc_granted")
	}
	if grant != NotAccepted && offered.Has("mc_implicit_request") {
		answer = append(answer, "mc_implicit_request")
	}
	return answer
}
