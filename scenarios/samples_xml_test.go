package scenarios

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/defaults"
	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
	"mcxbench/internal/wire/presence"
	"mcxbench/internal/wire/resourcelist"
	"mcxbench/internal/wire/xmldoc"
)

// xmlBody edits one part of a message through the fields of its table.
type xmlBody struct {
	mediaType string
	table     *template.Table
}

var (
	infoXML     = xmlBody{mc.MCVideo.InfoType(), defaults.Info(mc.MCVideo)}
	reportXML   = xmlBody{mc.MCVideo.LocationType(), defaults.Report(mc.MCVideo)}
	targetXML   = xmlBody{resourcelist.Type, defaults.TargetList(mc.MCVideo)}
	documentXML = xmlBody{resourcelist.Type, defaults.DocumentList(mc.MCVideo)}
	pidfXML     = xmlBody{presence.Type, defaults.PIDF(mc.MCVideo)}
	settingsXML = xmlBody{pocsettings.Type, defaults.ServiceSettings(mc.MCVideo)}
)

func (b xmlBody) set(field string, values ...string) template.Edit {
	fields := b.table.Fields()
	i := slices.IndexFunc(fields, func(s template.Selector) bool { return s.Field == field })
	return template.SetTo(values, template.Content(b.mediaType), fields[i])
}

// rewrite changes the part's text as it crosses the wire.
func (b xmlBody) rewrite(change func(text string, s *template.Subject) string) template.Edit {
	return func(s *template.Subject) error {
		content := template.Content(b.mediaType)
		old, err := content.Get(s)
		if err != nil || len(old) != 1 {
			return fmt.Errorf("there are %d parts of %s: %w", len(old), b.mediaType, err)
		}
		next := change(old[0], s)
		if next == old[0] {
			return fmt.Errorf("nothing has changed in %s", next)
		}
		return content.Set(s, []string{next})
	}
}

func (b xmlBody) replace(expression, with string) template.Edit {
	return b.rewrite(func(text string, _ *template.Subject) string {
		return regexp.MustCompile(expression).ReplaceAllString(text, with)
	})
}

func xmlEdits(edits ...template.Edit) template.Edit {
	return func(s *template.Subject) error {
		for _, edit := range edits {
			if err := edit(s); err != nil {
				return err
			}
		}
		return nil
	}
}

const (
	xmlAuthorisation = "extra/mcvideo-authorisation"
	xmlGroupA        = "sip:mcvideo-group-a@example.org"
	xmlGroupB        = "sip:mcvideo-group-b@example.org"
)

func TestSamplesOfTheInfoBody(t *testing.T) {
	const call, upgrades = "mcvideo/6.1.1.3", "mcvideo/6.1.1.1"
	invite := func(edit template.Edit) change { return change{"INVITE", 0, edit} }
	checkSamples(t, []sample{
		{name: "nothing cancels the emergency", id: upgrades, field: "emergency-ind",
			change: change{"INVITE", 2, infoXML.set("emergency-ind")}},
		{name: "an imminent peril is cancelled instead", id: upgrades, field: "emergency-ind",
			change: change{"INVITE", 2, infoXML.replace("emergency-ind", "imminentperil-ind")}},
		{name: "nothing cancels the imminent peril", id: upgrades, field: "imminentperil-ind",
			change: change{"INVITE", 4, infoXML.set("imminentperil-ind")}},
		{name: "a second request URI", id: call, field: "mcvideo-request-uri",
			change: invite(infoXML.set("mcvideo-request-uri", xmlGroupA, xmlGroupB))},
		{name: "user B is the called party", id: "mcvideo/6.1.1.4", field: "mcvideo-called-party-id",
			change: change{"200 INVITE", 0, infoXML.set("mcvideo-called-party-id", "sip:mcvideo-user-b@example.org")}},
		{name: "anyExt", id: call, field: "anyExt", change: invite(infoXML.set("anyExt", ""))},
		{name: "out of order", id: call, field: "order in mcvideo-Params",
			change: invite(infoXML.set("order in mcvideo-Params", "mcvideo-client-id", "mcvideo-request-uri", "session-type"))},
		{name: "TRUE", id: "mcvideo/6.1.1.5", field: "emergency-ind",
			change: invite(infoXML.set("emergency-ind", "TRUE"))},
		{name: "True", id: "mcvideo/6.1.1.9", field: "broadcast-ind", change: invite(infoXML.set("broadcast-ind", "True"))},
		{name: "another client ID in a re-INVITE", id: upgrades, field: "mcvideo-client-id",
			change: change{"INVITE", 1, infoXML.set("mcvideo-client-id", "urn:uuid:00000000-0000-4000-8000-000000000002")}},
		{name: "a value in another namespace", id: call, field: "session-type",
			change: invite(infoXML.replace("<session-type", `<session-type xmlns="urn:example:other"`))},
		{name: "no type attribute", id: call, field: "mcvideo-request-uri",
			change: invite(infoXML.replace(`request-uri type="Encrypted"`, "request-uri"))},

		{name: "processing instructions", id: call, change: invite(infoXML.replace(`>([^<\s])`, "><?app note?>$1"))},
		{name: "1 for true", id: "mcvideo/6.1.1.5", change: invite(infoXML.set("emergency-ind", "1"))},
		{name: "True, as the draft prints it", id: "mcvideo/6.1.1.9-draft",
			change: invite(infoXML.set("broadcast-ind", "True"))},
		{name: "an extension of the same name", id: call,
			change: invite(infoXML.replace("</mcvideo-Params>", `<x:required xmlns:x="urn:example:other"/>$0`))},
		{name: "prefixes", id: call, change: invite(xmlEdits(
			infoXML.replace(`<(/?)(mcvideo|session-type)`, "<${1}v:$2"), infoXML.replace(`xmlns="urn:3gpp`, `xmlns:v="urn:3gpp`)))},
		{name: "the selected group outside anyExt", id: "mcvideo/6.1.4.1",
			change: change{"MESSAGE", 0, infoXML.replace(`(<anyExt>)(.*</mcvideo-request-uri>)`, "$2$1")}},
	})
}

func TestSamplesOfResourceLists(t *testing.T) {
	const selection = "mcvideo/6.1.4.1"
	message := func(edit template.Edit) change { return change{"MESSAGE", 0, edit} }
	escaped := targetXML.rewrite(func(text string, _ *template.Subject) string {
		return regexp.MustCompile(`sip:[^;]*;iv=`).ReplaceAllStringFunc(text, func(start string) string {
			var uri strings.Builder
			for _, b := range []byte(strings.TrimSuffix(start[len("sip:"):], ";iv=")) {
				fmt.Fprintf(&uri, "%%%02X", b)
			}
			return "sip:" + uri.String() + ";iv="
		})
	})
	// sealed puts the URIs in clear, and encrypts the content of an element above them.
	sealed := func(path string) template.Edit {
		return xmlEdits(targetXML.set("encryption of entry uri", template.XMLInClear),
			targetXML.rewrite(func(text string, s *template.Subject) string {
				root, _ := xmldoc.Parse([]byte(text))
				s.Encryption.SealContent(root.FindElement(path))
				return string(xmldoc.Marshal(root))
			}))
	}
	checkSamples(t, []sample{
		{name: "a named list", id: selection, field: "list name", change: message(targetXML.set("list name", "targets"))},
		{name: "a display-name", id: selection, field: "list display-name",
			change: message(targetXML.replace("<list>", "<list><display-name>C</display-name>"))},
		{name: "an entry's display-name", id: selection, field: "entry display-name",
			change: message(targetXML.set("entry display-name", "C"))},
		{name: "no user profile", id: xmlAuthorisation, field: "entry for the user profile",
			change: change{"SUBSCRIBE", 2, documentXML.set("entry for the user profile")}},

		{name: "escaped base64", id: selection, change: message(escaped)},
		{name: "the list's content is encrypted", id: selection, change: message(sealed("list"))},
		{name: "the root's content is encrypted", id: selection, change: message(sealed("."))},
	})
}

func TestSamplesOfPresenceAndSettings(t *testing.T) {
	const affiliation = "mcvideo/6.1.4.2"
	filter := func(content string) change {
		return change{"SUBSCRIBE", 1, template.SetTo([]string{content}, template.Content(presence.FilterType))}
	}
	checkSamples(t, []sample{
		{name: "a filter that is not XML", id: affiliation, field: "root element of filter-set",
			change: filter("all of it")},
		{name: "a de-affiliation without p-id", id: affiliation, field: "p-id",
			change: change{"PUBLISH", 0, pidfXML.set("p-id")}},
		{name: "an affiliation in PIDF's namespace", id: affiliation, field: "affiliation group",
			change: change{"PUBLISH", 1, pidfXML.replace("mc:affiliation", "affiliation")}},
		{name: "no entity id", id: xmlAuthorisation, field: "entity id",
			change: change{"PUBLISH", 1, settingsXML.set("entity id")}},

		{name: "a de-affiliation that lists group A", id: affiliation,
			change: change{"PUBLISH", 0, pidfXML.set("affiliation group", xmlGroupA)}},
		{name: "manual answer", id: xmlAuthorisation,
			change: change{"PUBLISH", 1, settingsXML.set("answer-mode", "manual")}},
	})
}

func TestSamplesOfALocationReport(t *testing.T) {
	const id = "extra/specific-cells"
	report := func(edit template.Edit) change { return change{"MESSAGE", 0, edit} }
	checkSamples(t, []sample{
		{name: "the serving cell twice", id: id, field: "CurrentServingEcgi",
			change: report(reportXML.set("CurrentServingEcgi", "", ""))},
		{name: "an empty serving cell", id: id, field: "CurrentServingEcgi Ecgi",
			change: report(reportXML.set("CurrentServingEcgi Ecgi", ""))},

		{name: "the MNC padded behind", id: id,
			change: report(reportXML.set("CurrentServingEcgi Ecgi", "001-010 0x0000100"))},
		{name: "an unknown element", id: id, change: report(reportXML.replace("</Report>", "<Speed>3</Speed>$0"))},
	})
}

func TestAValueThatCannotBeReadHidesNoOther(t *testing.T) {
	edit := xmlEdits(
		reportXML.set("ReportID", "10"), reportXML.set("ReportType", "Calm"), reportXML.set("TriggerId", "NONE"),
		reportXML.replace("<CipherValue>", "${0}AAAA"))
	r := runner.Rehearsal{Sets: strings.Fields(quick)}
	end := rehearse(t, r, selected(t, "extra/specific-cells")[0], change{"MESSAGE", 0, edit})
	for _, field := range []string{"ReportID", "ReportType", "TriggerId", "CurrentServingEcgi Ecgi"} {
		if !slices.ContainsFunc(end.Findings, func(f record.Finding) bool { return f.Field == field }) {
			t.Errorf("%s is not named: %s", field, end.Reason)
		}
	}
}
