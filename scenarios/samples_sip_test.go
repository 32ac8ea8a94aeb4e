package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"mcxbench/internal/template"
	"mcxbench/internal/wire/location"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// inHeader replaces the first old in the lines of a header.
func inHeader(name, old, next string) template.Edit {
	return func(s *template.Subject) error {
		for i, h := range s.SIP.Headers {
			if h.Name == name && strings.Contains(h.Value, old) {
				s.SIP.Headers[i].Value = strings.Replace(h.Value, old, next, 1)
				return nil
			}
		}
		return fmt.Errorf("no %s has %q", name, old)
	}
}

func fieldTo(field template.Selector, values ...string) template.Edit {
	return template.SetTo(values, field)
}

func headerTo(name string, values ...string) template.Edit {
	return fieldTo(template.Header(name), values...)
}

func partsTo(count string, example sipmsg.Part) template.Edit {
	return fieldTo(template.PartCount("", example), count)
}

// secondPart repeats a part, with a change.
func secondPart(mediaType, old, next string) template.Edit {
	return func(s *template.Subject) error {
		content := template.Content(mediaType)
		values, err := content.Get(s)
		if err != nil {
			return err
		}
		return content.Set(s, append(values, strings.ReplaceAll(values[0], old, next)))
	}
}

func TestWrongSIPFails(t *testing.T) {
	const (
		call, upgrade, incoming = "mcvideo/6.1.1.3", "mcvideo/6.1.1.1", "mcvideo/6.1.1.4"
		conference, affiliation = "mcvideo/6.1.3.1", "mcvideo/6.1.4.2"
		startUp, sessionURI     = "extra/mcvideo-authorisation", "sip:mcvideo-session-A@cf.example.org"
	)
	info, toURI := mc.MCVideo.InfoType(), template.Header("To").URI()
	toTag, cell := template.Header("To").Param("tag"), template.Header("P-Access-Network-Info").Param("utran-cell-id-3gpp")
	var samples []sample
	add := func(name, id, message string, skip int, edit template.Edit, field string) {
		samples = append(samples, sample{name: name, id: id, change: change{message, skip, edit}, field: field})
	}
	add("cell ID not in hex", call, "INVITE", 0, fieldTo(cell, "00101ZZZZZZZZZZZ"), cell.Field)
	add("cell that is off", call, "BYE", 0, fieldTo(cell, "0010100020000102"), "P-Access-Network-Info cell")
	add("ACK from another host", call, "ACK", 0, fieldTo(template.ViaHost, "ue.example"), "Via sent-by")
	add("Route to another host", startUp, "PUBLISH", 1, inHeader("Route", "127.0.0.1", "other.example"), "Route")
	add("S-CSCF with a port", startUp, "PUBLISH", 1, inHeader("Route", "3gpp.org", "3gpp.org:5060"), "Route")
	add("Route without lr", upgrade, "INVITE", 1, inHeader("Route", ";lr", ""), "Route")
	add("Record-Route without lr", incoming, "200 INVITE", 0, inHeader("Record-Route", ";lr", ""), "Record-Route")
	add("re-INVITE to the session", upgrade, "INVITE", 1, fieldTo(toURI, sessionURI), "To URI")
	add("re-INVITE without a To tag", upgrade, "INVITE", 1, fieldTo(toTag), "To tag")
	add("re-INVITE with the old CSeq", upgrade, "INVITE", 1, fieldTo(template.CSeqNumber, "1"), "CSeq")
	add("ACK to the session", call, "ACK", 0, fieldTo(toURI, sessionURI), "To URI")
	add("183 with another tag", incoming, "183 INVITE", 0, fieldTo(toTag, "other"), "To tag")
	add("second SDP", call, "INVITE", 0, secondPart(sdp.Type, "AMR-WB", "PCMU"), "SDP parts")
	add("second info", call, "INVITE", 0, secondPart(info, "prearranged", "chat"), "info parts")
	add("no info", call, "INVITE", 0, partsTo("0", sipmsg.Part{Type: info}), "info parts")
	add("no SDP", incoming, "200 INVITE", 0, partsTo("0", sipmsg.Part{Type: sdp.Type}), "SDP parts")
	add("no signature", call, "INVITE", 0, partsTo("0", sipmsg.Part{Type: mc.SignedType}), "signature parts")
	add("BYE without a To tag", call, "BYE", 0, fieldTo(toTag), "To tag")
	add("Contact denies video", call, "INVITE", 0, inHeader("Contact", ";video", `;video="FALSE"`), "Contact video")
	add("stray To tag", conference, "SUBSCRIBE", 1, fieldTo(toTag, "stray"), "To tag")
	add("unknown event", affiliation, "PUBLISH", 0, headerTo("Event", "affiliation"), "Event")
	checkSamples(t, samples)
}

func TestLegalSIPPasses(t *testing.T) {
	const call, upgrade, incoming = "mcvideo/6.1.1.3", "mcvideo/6.1.1.1", "mcvideo/6.1.1.4"
	report := location.Body{Report: &location.Report{Type: location.NonEmergency}}
	withReport := partsTo("1", sipmsg.Part{Type: mc.MCVideo.LocationType(), Content: report.Marshal(mc.MCVideo, nil)})
	withOptional := fieldTo(template.Part("text/plain"), "text/plain"+template.OptionalPart)
	bodiless := func(s *template.Subject) error {
		s.SIP.Remove("Accept-Contact")
		s.SIP.Remove("P-Preferred-Service")
		return template.AllParts.Set(s, []string{"0"})
	}
	var samples []sample
	add := func(name, id, message string, skip int, edit template.Edit, remark string) {
		samples = append(samples, sample{name: name, id: id, change: change{message, skip, edit}, remark: remark})
	}
	add("report in a cancellation", upgrade, "INVITE", 2, withReport, "location report")
	add("report in a normal call", call, "INVITE", 0, withReport, "location report")
	add("report beside a selection", "mcvideo/6.1.4.1", "MESSAGE", 0, withReport, "location report")
	add("report in an emergency", "mcvideo/6.1.1.5", "INVITE", 0, withReport, "")
	add("optional part", call, "INVITE", 0, withOptional, "RFC 5621")
	add("bodiless unsubscription", "mcvideo/6.1.3.1", "SUBSCRIBE", 2, bodiless, "RFC 6665")
	add("another phrase", incoming, "200 BYE", 0, fieldTo(template.Reason, "Fine"), "Reason-Phrase")
	add("Contact by name", call, "INVITE", 0, fieldTo(template.Header("Contact").Host(), "ue.ims.example.org"), "")
	add("tag that says TRUE", call, "INVITE", 0, inHeader("Contact", ";audio", `;AUDIO="TRUE"`), "")
	add("display name", call, "BYE", 0, inHeader("To", "<", `"The, server" <`), "")
	add("Route with a transport", call, "BYE", 0, inHeader("Route", ";lr", ";transport=udp;LR"), "")
	add("Accept with a weight", call, "INVITE", 0, inHeader("Accept", sdp.Type, "Application/SDP;q=0.5"), "")
	add("Via with received", incoming, "200 INVITE", 0, inHeader("Via", ";branch", ";received=127.0.0.1;branch"), "")
	checkSamples(t, samples)
}
