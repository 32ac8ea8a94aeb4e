package defaults

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
)

// FirstSDPFromUE holds until the client has sent an SDP in the dialog (table 5.5.3.1.0-1).
const FirstSDPFromUE Name = "FIRST_SDP_FROM_UE"

// The facts of the client's SDP. Those of its last SDP are not needed under FirstSDPFromUE, and those of the offer
// only under SDPAnswer.
var (
	SDPAddress = Fact{Words: "the address of the UE"}

	LastSDPUser    = Fact{Words: "the username of its last SDP"}
	LastSDPID      = Fact{Words: "the sess-id of its last SDP"}
	LastSDPAddress = Fact{Words: "the address of its last SDP"}
	NextSDPVersion = Fact{Words: "one above that of its last SDP"}

	OfferedPriority          = Fact{Words: "the offer's mc_priority"}
	OfferedReceptionPriority = Fact{Words: "the offer's mc_reception_priority"}
)

// OfferedProto is the transport protocol of a kind of media in the SS's offer.
func OfferedProto(kind string) Fact { return Fact{Words: "the offer's proto of " + kind} }

// OfferedPayloadType is the format of a kind of media in the SS's offer.
func OfferedPayloadType(kind string) Fact { return Fact{Words: "the offer's payload type of " + kind} }

// DefaultCandidate is the ICE candidate that the client's own c= and m= lines give for a component.
func DefaultCandidate(kind string, component int) Fact {
	return Fact{Words: fmt.Sprintf("what c= and m=%s give for component %d", kind, component)}
}

const (
	sdpAudio   SDPSection = "audio"
	sdpVideo   SDPSection = "video"
	sdpControl SDPSection = "application"
)

const (
	sdpAMRWB = "AMR-WB/16000"
	sdpH264  = "H264/90000"
)

// sdpPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func sdpPart(service mc.Service) Rows {
	return Rows{Body(Content(sdp.Type), sdpTable(service))}
}

// sdpTable is table 5.5.3.1.1-1 for MCPTT and -2 for MCVideo. It finds each media description by its kind, so one
// that is missing or out of place breaks one row only.
var sdpTable = perService(func(service mc.Service) *Table {
	p, wanted := service.Profile(), sdpMediaWanted(service)
	rows := Join(
		sdpSessionRows(),
		Check(SDPMedia, Rule(wanted, func(got string, c Context) bool { return got == wanted(&c.Facts) })),
		sdpAudioRows(p).When(If(sdpAudio.Line('m').Named("m=audio"), Present)),
	)
	number := "5.5.3.1.1-1"
	if p.Carries("video") {
		number = "5.5.3.1.1-2"
		rows = Join(rows, sdpVideoRows(p).When(If(sdpVideo.Line('m').Named("m=video"), Present)))
	}
	rows = Join(rows, sdpControlRows(p).When(If(sdpControl.Line('m').Named("m=application"), Present)))
	return &Table{Clause: part1(number), Title: "SDP from the UE for " + p.Name, Rows: Join(rows, privateSDPRows(service))}
})

func streamKinds(service mc.Service) (kinds []string) {
	for _, stream := range service.Profile().Streams {
		kinds = append(kinds, stream.Kind)
	}
	return kinds
}

// sdpMediaWanted lists the media descriptions in their order.
func sdpMediaWanted(service mc.Service) func(*Facts) string {
	streams := strings.Join(streamKinds(service), ", ")
	return func(f *Facts) string {
		switch {
		case f == nil:
			return streams + ", application; under " + WithoutTransmissionControl.String() + " only " + streams
		case f.Has(WithoutTransmissionControl) && !f.Has(PreEstablishedSession):
			return streams
		}
		return streams + ", application"
	}
}

var (
	sdpNumber       = Form("a number", `\d+`)
	sdpMilliseconds = Form("a number above 0", `0*[1-9]\d*(\.\d+)?`)
	// Port 0 would refuse or remove the stream (RFC 3264 6 and 8.2).
	sdpPort = Number(1, 65535)
)

func sdpSessionRows() Rows {
	origin := SDPSession.Line('o')
	user, id := origin.Word("o= username", 0), origin.Word("o= sess-id", 1)
	version := origin.Word("o= version", 2).ComparedBy(SameNumber)
	address := origin.WordsFrom("o= address", 3).ComparedBy(SameSDPAddress).Like("IN IP4 192.0.2.1")
	name := Rule(Words("a character or more, in UTF-8"), func(got string, _ Context) bool {
		return got != "" && utf8.ValidString(got)
	})
	return Join(
		Check(SDPText, Is(SDPWellFormed)).Stops(),
		Check(SDPSyntax, Is(SDPWellFormed)).Per("RFC 4566 5"),
		Check(SDPSession.Line('v').Named("v="), Is("0")),
		Rows{
			Check(user, Is(LastSDPUser)),
			Check(id, Is(LastSDPID)),
			Check(version, Is(NextSDPVersion)),
			Check(address, Is(LastSDPAddress)),
		}.When(Not(FirstSDPFromUE)),
		Rows{
			Unchecked(user.Field, "any value is allowed"),
			Check(id, sdpNumber),
			Check(version, sdpNumber),
			Check(address, Is(SDPAddress)),
		}.When(FirstSDPFromUE),
		Check(SDPSession.Line('s').Named("s="), name),
		Check(SDPSession.Connection(), IfPresent(Is(SDPAddress))),
		Check(SDPSession.Bandwidth("AS"), sdpNumber),
		Check(SDPSession.Line('t').Named("t=").ComparedBy(SameWords).Like("1 0"), Is("0 0")),
		Unchecked("a=key-mgmt", "only the offer of a private call has it"),
		Unchecked("a=ice-lite", "optional, and no test requirement").When(PreEstablishedSession),
	)
}

// sdpStreamRows are the rows that audio and video share. unprotected are the profiles that also pass without SRTP.
func sdpStreamRows(p mc.Profile, format SDPFormat, protos, unprotected []string) Rows {
	k, kind := format.Section, string(format.Section)
	stream, _ := p.Stream(kind)
	formats := Form("payload types from 0 to 127", `(?:(?:\d\d?|1[01]\d|12[0-7])(?: |$))+`)
	return Join(
		Check(k.Port(), sdpPort),
		Check(k.Proto().Like("RTP/AVP"), Is(protos...)),
		Check(k.Proto(), Is(slices.Concat(protos, unprotected)...)).When(Not(ProtectedMedia)),
		Check(k.Formats(), formats),
		Check(k.Line('i'), Is(stream.Title)),
		Check(k.Connection(), Is(SDPAddress)),
		Check(k.Bandwidth("AS"), sdpNumber),
		Check(k.Bandwidth("RS"), IfPresent(sdpNumber)),
		Check(k.Bandwidth("RR"), IfPresent(sdpNumber)),
		Check(k.Attribute("ssrc").Like("1 label:a"), IfPresent(oneNamedSource)),
		Rows{
			Check(k.Candidates(1), Lists(DefaultCandidate(kind, 1))),
			Check(k.Candidates(2), Lists(DefaultCandidate(kind, 2))),
		}.When(PreEstablishedSession),
		Rows{
			Check(k.Proto().Named("answered proto of "+kind).Like(protos...), Is(OfferedProto(kind))).Per("RFC 3264 6"),
			Check(format.PayloadType(), Is(OfferedPayloadType(kind))).Per("RFC 3264 6.1").
				Waive(Anything, "RFC 3264 6.1 only recommends the payload type of the offer"),
		}.When(SDPAnswer),
	)
}

// oneNamedSource is the row of a=ssrc with its note 1.
var oneNamedSource = ListRule(Words("one SSRC, with a cname"), func(lines []string, _ Context) bool {
	var first string
	named := false
	for i, line := range lines {
		id, attribute, _ := strings.Cut(line, " ")
		if i == 0 {
			first = id
		}
		_, err := strconv.ParseUint(id, 10, 32)
		if err != nil || !SameNumber(id, first) || attribute == "" {
			return false
		}
		name, value, _ := strings.Cut(strings.TrimSpace(attribute), ":")
		named = named || strings.EqualFold(name, "cname") && value != ""
	}
	return named
})

func sdpAudioRows(p mc.Profile) Rows {
	amr := SDPFormat{Section: sdpAudio, Encoding: sdpAMRWB, Wanted: []string{"mode-change-capability=2", "max-red=0"}}
	return Join(
		sdpStreamRows(p, amr, []string{"RTP/SAVP"}, []string{"RTP/AVP"}),
		Check(sdpAudio.Encodings().Like(sdpAMRWB+"/2"), Some(Is(sdpAMRWB, sdpAMRWB+"/1"))),
		Check(amr.Parameter("mode-change-capability"), Is("2")),
		Check(amr.Parameter("max-red"), Is("0")),
		Check(sdpAudio.Attribute("ptime").Named("a=ptime"), sdpMilliseconds),
		Check(sdpAudio.Attribute("maxptime").Named("a=maxptime"), sdpMilliseconds),
		Check(sdpAudio.Direction(), IfPresent(Is("sendrecv"))),
	)
}

func sdpVideoRows(p mc.Profile) Rows {
	h264 := SDPFormat{Section: sdpVideo, Encoding: sdpH264, Wanted: []string{"profile-level-id", "packetization-mode=0"}}
	return Join(
		sdpStreamRows(p, h264, []string{"RTP/SAVPF", "RTP/SAVP"}, []string{"RTP/AVPF", "RTP/AVP"}),
		Check(sdpVideo.Encodings().Like("H265/90000"), Lists(sdpH264)),
		Check(h264.Parameter("profile-level-id"), Form("six hexadecimal digits", `[0-9A-Fa-f]{6}`)), // RFC 6184 8.1
		Check(h264.Parameter("packetization-mode"), Is("0")).When(SDPAnswer),
		Rows{
			Check(sdpVideo.Attribute("tcap").ComparedBy(SameWords), Lists("1 RTP/AVPF")),
			Check(sdpVideo.Attribute("pcfg").ComparedBy(SameWords), Lists("1 t=1")),
		}.When(SDPOffer, If(sdpVideo.Proto(), Is("RTP/AVP"))),
		// An inactive stream can carry no video at all, so the call cannot do what the case asks.
		Check(sdpVideo.Direction(), IfPresent(Is("sendrecv"))).
			Waive(Is("sendonly", "recvonly"), "the table gives video no direction, and RFC 3264 allows one way"),
	)
}

func sdpControlRows(p mc.Profile) Rows {
	return Join(
		Check(sdpControl.Port(), sdpPort),
		Check(sdpControl.Proto().AnyCase(), Is("udp")),
		Check(sdpControl.Formats(), Is(p.ControlFormat)),
		Check(sdpControl.Connection(), Is(SDPAddress)),
		// An a=fmtp line needs a parameter, so a client that has none to give may leave the line out.
		Check(sdpControl.Attribute("fmtp").Word("a=fmtp of application", 0), IfPresent(Is(p.ControlFormat))),
		sdpControlParameters(p).When(Not(Either(WithoutTransmissionControl, PreEstablishedSession))),
		Check(sdpControl.Candidates(1), Lists(DefaultCandidate(string(sdpControl), 1))).When(PreEstablishedSession),
	)
}

func sdpControlParameters(p mc.Profile) Rows {
	format := SDPFormat{Section: sdpControl, Name: p.ControlFormat}
	queueing, granted, implicit := format.Flag("mc_queueing"), format.Flag("mc_granted"), format.Flag("mc_implicit_request")
	priority := format.Parameter("mc_priority").ComparedBy(SameNumber).Like("0")
	shared := Rows{
		Check(queueing, Absent),
		Check(queueing, Is(queueing.Field)).When(Queueing),
		Check(granted, Absent),
		Check(granted, Is(granted.Field)).When(InitialSDPOffer),
		Check(implicit, Absent),
		Check(implicit, Is(implicit.Field)).When(ImplicitGrantRequested),
	}
	if p.Control == mc.FloorControl {
		return Join(shared,
			Check(priority, Number(1, 255)).Waive(Absent, "TS 24.380 14.2.3 needs none for the default priority"),
			Check(priority, Sequence(OfferedPriority)).When(SDPAnswer),
			Check(granted, Is(granted.Field)).When(InitialSDPOffer).
				Waive(Absent, "TS 24.380 14.2.4 leaves it to the client whether a 200 may grant the floor"),
			// Note 1 of procedure 5.3A.6 leaves it to the client in an upgrade.
			Check(implicit, IfPresent(Is(implicit.Field))).When(ImplicitGrantRequested, ReInvite),
			Check(format.Parameter("mc_ssrc").Like("x"), IfPresent(Number(0, math.MaxUint32))),
			Check(format.Parameter("mc_ssrc").Like("1"), Absent).When(SDPAnswer),
			Check(format.Flag("mc_no_floor_ctrl"), Absent),
		)
	}
	reception := format.Parameter("mc_reception_priority").ComparedBy(SameNumber).Like("256")
	return Join(shared,
		Check(priority, IfPresent(Number(1, 255))),
		Check(priority, Sequence(OfferedPriority)).When(SDPAnswer),
		Check(reception, IfPresent(Number(0, 255))),
		Check(reception, Sequence(OfferedReceptionPriority)).When(SDPAnswer),
		// The draft cases have an implicit request where they cancel, and procedure 5.3B.11 has none.
		Check(implicit, IfPresent(Is(implicit.Field))).When(Either(CancelsEmergency, CancelsImmPeril), ImplicitGrantRequested),
	)
}
