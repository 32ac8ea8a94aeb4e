package call

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/sdp"
)

// userPriority is user A's in the group document.
const userPriority = 3

// newDescription starts the SDP of TS 36.579-1 5.5.3.1.2, one version above the last.
func (c *Call) newDescription() *sdp.Session {
	d := &sdp.Session{Origin: sdp.Origin{User: "-", ID: "11111111", Version: 11111111, Address: c.address()}}
	if c.local != nil {
		d.Origin.Version = c.local.Origin.Version + 1
	}
	d.Add('s', " ")
	d.Add('b', "AS:%d", c.profile.Bandwidth())
	d.Add('t', "0 0")
	if c.usesICE() {
		c.addICE(d)
	}
	c.local = d
	return d
}

func (c *Call) address() string { return sdp.Address(c.media.Addr(media.Audio).Addr()) }

func (c *Call) rtpSection(channel media.Channel, proto string, format uint8, receiverReports int) sdp.Media {
	stream, _ := c.profile.Stream(channel.String())
	m := sdp.Media{Kind: stream.Kind, Port: c.media.Addr(channel).Port(), Proto: proto}
	m.Formats = []string{strconv.Itoa(int(format))}
	m.Add('i', "%s", stream.Title)
	m.Add('c', "%s", c.address())
	m.Add('b', "AS:%d", stream.Bandwidth)
	m.Add('b', "RS:0")
	m.Add('b', "RR:%d", receiverReports)
	return m
}

func (c *Call) audioSection(proto string) sdp.Media {
	m := c.rtpSection(media.Audio, proto, c.format.AudioType, 2000)
	m.Add('a', "rtpmap:%d %s/1", c.format.AudioType, media.AMRWB)
	parameters := "mode-change-capability=2;max-red=0"
	if c.format.OctetAligned {
		parameters += ";octet-align=1"
	}
	m.Add('a', "fmtp:%d %s", c.format.AudioType, parameters)
	m.Add('a', "ptime:20")
	m.Add('a', "maxptime:240")
	c.addCandidates(&m, 1234, 2)
	return m
}

func (c *Call) videoSection(proto, parameters string) sdp.Media {
	m := c.rtpSection(media.Video, proto, c.format.VideoType, 2500)
	m.Add('a', "rtpmap:%d %s", c.format.VideoType, media.H264)
	m.Add('a', "fmtp:%d %s", c.format.VideoType, parameters)
	c.addCandidates(&m, 2345, 2)
	return m
}

func (c *Call) controlSection(parameters sdp.Parameters) sdp.Media {
	m := sdp.Media{Kind: "application", Port: c.media.Addr(media.Control).Port(), Proto: "udp"}
	m.Formats = []string{c.profile.ControlFormat}
	m.Add('c', "%s", c.address())
	parameters = c.withFloorSSRC(parameters)
	if len(parameters) > 0 {
		m.Add('a', "fmtp:%s %s", c.profile.ControlFormat, parameters)
	}
	c.addCandidates(&m, 4321, 1)
	return m
}

// controlParameters are those of a description's control stream, if it has one.
func (c *Call) controlParameters(d *sdp.Session) sdp.Parameters {
	m := d.Find("application")
	if m == nil {
		return nil
	}
	return m.Parameters(c.profile.ControlFormat)
}

func (c *Call) offer() *sdp.Session {
	proto := "RTP/AVP"
	if c.config.Settings.MCX.ProtectMedia {
		proto = "RTP/SAVP"
	}
	d := c.newDescription()
	d.Media = []sdp.Media{c.audioSection(proto)}
	if c.profile.Carries("video") {
		parameters := "packetization-mode=0;profile-level-id=42e00c;sprop-parameter-sets=" + media.ParameterSets
		video := c.videoSection(proto+"F", parameters)
		for _, feedback := range []string{"trr-int 5000", "nack", "nack pli", "ccm fir", "ccm tmmbr"} {
			video.Add('a', "rtcp-fb:* %s", feedback)
		}
		d.Media = append(d.Media, video)
	}
	if c.kind.WithoutControl {
		return d
	}
	control := sdp.Parameters{"mc_queueing", fmt.Sprint("mc_priority=", c.profile.OfferedPriority)}
	d.Media = append(d.Media, c.controlSection(control))
	return d
}

// answer keeps the order and the profiles of the client's offer, as RFC 3264 6 demands.
func (c *Call) answer(grant Grant) *sdp.Session {
	d := c.newDescription()
	for i := range c.remote.Media {
		m := c.answerStream(&c.remote.Media[i], grant)
		if m.Port != 0 && c.profile.Carries(m.Kind) {
			m.AnswerDirection(c.remote)
		}
		d.Media = append(d.Media, m)
	}
	return d
}

// answerStream gives port 0 to a stream that the client has removed, or that the SS cannot take (RFC 3264 6 and 8.2).
func (c *Call) answerStream(m *sdp.Media, grant Grant) sdp.Media {
	if m.Port != 0 && m == c.remote.Find(m.Kind) {
		switch {
		case m.Kind == "audio" && media.AudioFormat(c.remote) != "":
			return c.audioSection(m.Proto)
		case m.Kind == "video" && c.profile.Carries("video") && media.VideoFormat(c.remote) != "":
			return c.answerVideo(m)
		case m.Kind == "application":
			return c.controlSection(c.answeredParameters(c.controlParameters(c.remote), grant))
		}
	}
	return sdp.Media{Kind: m.Kind, Proto: m.Proto, Formats: m.Formats}
}

func (c *Call) answerVideo(offered *sdp.Media) sdp.Media {
	// The parameter sets describe the sender's own stream (RFC 6184 8.2.2).
	parameters := offered.Parameters(media.VideoFormat(c.remote))
	parameters = slices.DeleteFunc(parameters, func(p string) bool { return strings.HasPrefix(p, "sprop-") })
	video := c.videoSection(offered.Proto, parameters.String())
	if len(offered.Named('a', "tcap")) > 0 && len(offered.Named('a', "pcfg")) > 0 {
		video.Proto = strings.TrimSuffix(offered.Proto, "F") + "F"
		video.Add('a', "acfg:1 t=1")
	}
	return video
}

// answeredParameters holds only what was offered (TS 24.581 14.3), and the mc_ssrc of TS 24.380 14.3.6.
func (c *Call) answeredParameters(offered sdp.Parameters, grant Grant) (answer sdp.Parameters) {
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
		if c.hasFloorControl() {
			answer = append(answer, c.confirmSSRC(offered))
		}
	}
	return answer
}
