package defaults

import (
	"strings"

	"mcxbench/internal/security/mikey"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// This file has the rows that say which parts a body has. Their fields do not name a service, so that one row
// stands for both.

const multipartMixed = "multipart/mixed"

var (
	noPart       = Is("0")
	onePart      = Is("1")
	optionalPart = Is("0", "1")
	someParts    = Number(1, sipmsg.MaxParts)
)

func noMessageBody() Row { return Check(BodyLength, Is("0")) }

func contentLength() Row { return Unchecked("Content-Length", "the body is read by it") }

// multipartBody comes after the headers, since the rows after it need a body that can be read.
func multipartBody() Rows {
	infoAlone := Is(mc.MCPTT.InfoType(), mc.MCVideo.InfoType())
	return Rows{
		// Where there must be a signature or another part, a later row finds it missing.
		Check(ContentType, Is(multipartMixed)).Waive(infoAlone, "a body of one part needs no multipart around it"),
		contentLength(),
		Check(AllParts, someParts).Stops(),
	}
}

func countOf(name, mediaType string, others ...string) Selector {
	return PartCount(name+" parts", sipmsg.Part{Type: mediaType, Content: []byte("<x/>")}, others...)
}

var (
	sdpCount   = countOf("SDP", sdp.Type)
	mikeyCount = countOf("MIKEY", mikey.Type)
)

func infoCount(service mc.Service) Selector { return countOf("info", service.InfoType()) }

func locationCount(service mc.Service) Selector {
	report := location.Body{Report: &location.Report{Type: location.NonEmergency}}
	return PartCount("location parts", sipmsg.Part{Type: service.LocationType(), Content: report.Marshal(service, nil)})
}

// partID is the Content-ID by which the signature refers to a part.
func partID(name, mediaType string) Row {
	isThere := If(countOf(name, mediaType), onePart)
	return Check(ContentID(mediaType).Named("Content-ID of the "+name+" part"), AnyValue).When(SignedXML, isThere)
}

// oneXMLPart is a part that is there once, with its Content-ID.
func oneXMLPart(name, mediaType string) Rows {
	return Rows{Check(countOf(name, mediaType), onePart), partID(name, mediaType)}
}

func oneInfoPart(service mc.Service) Rows { return oneXMLPart("info", service.InfoType()) }

func oneSignaturePart() Row {
	return Check(countOf("signature", mc.SignedType), onePart).When(SignedXML)
}

// oneCSKPart is not demanded by a bench that has no protection at all.
func oneCSKPart() Row {
	return Check(mikeyCount, onePart).When(Either(EncryptedXML, SignedXML, ProtectedMedia))
}

// unlistedLocation is for a request whose table has no location part.
func unlistedLocation(service mc.Service) Rows {
	commands := Content(service.LocationType()).Where("location part that is no report", func(content string) bool {
		return location.Commands([]byte(content))
	})
	reading := service.LocationClause("3.4.2") + " lets a client add a location report to a request"
	return Rows{
		Check(locationCount(service), noPart).Waive(onePart, reading),
		Check(commands.Like("<location-info><Request/></location-info>"), Absent),
	}
}

// noOtherParts is for all but the listed types and the signature.
func noOtherParts(listed ...string) Row {
	markedOptional := Rule(Words("handling=optional"), func(got string, _ Context) bool {
		return strings.HasSuffix(got, OptionalPart)
	})
	return Check(OtherParts(append([]string{mc.SignedType}, listed...)...), Absent).
		Waive(Each(markedOptional), "RFC 5621 8.2 lets a receiver ignore a part that is marked optional")
}
