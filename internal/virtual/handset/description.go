package handset

import (
	"fmt"

	"mcxbench/internal/media"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// describe writes the SDP of TS 24.281 6.2.1 and 6.2.2.
func (c *call) describe(audio, video sdp.Media, control sdp.Parameters) *sdp.Session {
	addr, profile := c.media.Addr(media.Audio).Addr(), c.service.Profile()
	d := &sdp.Session{
		Origin: sdp.Origin{User: "handset", ID: fmt.Sprint(c.source.AudioSSRC), Version: 1, Address: sdp.Address(addr)},
	}
	if c.description != nil {
		d.Origin = c.description.Origin
		d.Origin.Version++
	}
	d.Add('s', "-")
	d.Add('c', "%s", sdp.Address(addr))
	d.Add('b', "AS:%d", profile.Bandwidth())
	d.Add('t', "0 0")

	audio.Kind, audio.Port = "audio", c.media.Addr(media.Audio).Port()
	describeStream(&audio, profile)
	audio.Add('a', "rtpmap:%s %s", audio.Formats[0], media.AMRWB)
	audio.Add('a', "fmtp:%s mode-change-capability=2; max-red=0", audio.Formats[0])
	audio.Add('a', "ptime:20")
	audio.Add('a', "maxptime:240")
	audio.Add('a', "ssrc:%d cname:handset", c.source.AudioSSRC)

	video.Kind, video.Port = "video", c.media.Addr(media.Video).Port()
	describeStream(&video, profile)
	video.Add('a', "rtpmap:%s %s", video.Formats[0], media.H264)
	video.Add('a', "fmtp:%s profile-level-id=42e00c; packetization-mode=0", video.Formats[0])

	application := sdp.Media{
		Kind: "application", Port: c.media.Addr(media.Control).Port(),
		Proto: "udp", Formats: []string{profile.ControlFormat},
	}
	if c.h.config.Queueing {
		control = append(control, "mc_queueing")
	}
	if !c.preEstablished || c.hasFloorControl() {
		application.Add('a', "fmtp:%s %s", profile.ControlFormat, control)
	}
	d.Media = []sdp.Media{audio}
	if profile.Carries("video") {
		d.Media = append(d.Media, video)
	}
	if !c.duplex {
		d.Media = append(d.Media, application)
	}
	for i := 0; (c.preEstablished || c.inUse) && i < len(d.Media); i++ {
		m := &d.Media[i]
		m.Add('a', "candidate:1 1 UDP 2130706431 %s %d typ host", addr, m.Port)
		if m.Kind != "application" {
			m.Add('a', "candidate:1 2 UDP 2130706430 %s %d typ host", addr, m.Port+1)
		}
	}
	return d
}

func describeStream(m *sdp.Media, profile mc.Profile) {
	stream, _ := profile.Stream(m.Kind)
	m.Add('i', "%s", stream.Title)
	m.Add('b', "AS:%d", stream.Bandwidth)
}

// offeredPriority is the mc_priority of the handset's offers.
const offeredPriority = 7

func (c *call) makeOffer(implicit bool) *sdp.Session {
	control := sdp.Parameters{fmt.Sprint("mc_priority=", offeredPriority)}
	if c.description == nil {
		control, c.format = append(control, "mc_granted"), media.Format{AudioType: 104, VideoType: 96}
	}
	if implicit {
		control = append(control, "mc_implicit_request")
	}
	proto := "RTP/AVP"
	if c.protectsMedia() {
		proto = "RTP/SAVP"
	}
	section := func(format uint8) sdp.Media { return sdp.Media{Proto: proto, Formats: []string{fmt.Sprint(format)}} }
	c.description = c.describe(section(c.format.AudioType), section(c.format.VideoType), c.withFloorSSRC(control, true))
	c.spellOut(c.description)
	if video := c.description.Find("video"); video != nil && video.Proto == "RTP/AVP" { // TS 36.579-1 table 5.5.3.1.1-2
		video.Add('a', "tcap:1 RTP/AVPF")
		video.Add('a', "pcfg:1 t=1")
	}
	if c.isPrivate() {
		c.addToPrivateOffer(c.description)
	}
	outgoingSDP.apply(c.h, &sentSDP{Session: c.description})
	return c.description
}

func (c *call) makeAnswer(offer *sdp.Session) *sdp.Session {
	section := func(kind string, format uint8) sdp.Media {
		m := sdp.Media{Formats: []string{fmt.Sprint(format)}}
		if offered := offer.Find(kind); offered != nil {
			m.Proto = offered.Proto
		}
		return m
	}
	var control sdp.Parameters
	if priority, offered := offer.ControlParameters().Get("mc_priority"); offered {
		control = append(control, "mc_priority="+priority)
	}
	control = c.withFloorSSRC(control, false)
	c.description = c.describe(section("audio", c.format.AudioType), section("video", c.format.VideoType), control)
	for _, stream := range c.service.Profile().Streams {
		c.description.Find(stream.Kind).AnswerDirection(offer)
	}
	outgoingSDP.apply(c.h, &sentSDP{Session: c.description, isAnswer: true})
	return c.description
}

// follow sends the media to where the server's SDP says.
func (c *call) follow(d *sdp.Session) {
	if m := d.Find("audio"); m != nil {
		host, _ := sdp.ParseAddress(d.Connection(m))
		c.format = c.media.Follow(d, host)
	}
	if c.hasFloorControl() && !c.duplex {
		c.takeFloorParameters(d)
	}
}
