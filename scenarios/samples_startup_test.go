package scenarios

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/record"
	"mcxbench/internal/runner"
	"mcxbench/internal/template"
	"mcxbench/internal/wire/sipmsg"
)

const videoStartUp = "extra/mcvideo-authorisation"

// The handset's REGISTERs, and its HTTP requests, as it sends them.
const (
	firstRegister = iota
	secondRegister
	thirdRegister
)

const (
	getInitialConfig = iota
	getAuthentication
	postLogin
	postToken
	postKMSInit
	postKMSKeys
)

func inRegister(skip int, field template.Selector, values ...string) change {
	return change{"REGISTER", skip, template.SetTo(values, field)}
}

func inHTTP(skip int, field template.Selector, values ...string) change {
	return change{"HTTP", skip, template.SetTo(values, field)}
}

// respelling changes each line of a header.
func respelling(header string, respell func(string) string) template.Edit {
	return func(s *template.Subject) error {
		for i, h := range s.SIP.Headers {
			if h.Name == header {
				s.SIP.Headers[i].Value = respell(h.Value)
			}
		}
		return nil
	}
}

func namesInUpperCase(credentials string) string {
	params, _ := sipmsg.DigestParams(credentials)
	for name := range params {
		credentials = strings.Replace(credentials, " "+name+"=", " "+strings.ToUpper(name)+"=", 1)
	}
	return credentials
}

func TestSamplesOfRegister(t *testing.T) {
	const id = videoStartUp
	credential, header := template.Credential, template.Header
	otherCell := inRegister(firstRegister, header("P-Access-Network-Info").Param("utran-cell-id-3gpp"), "9999900010000001")
	otherVia := respelling("Via", func(via string) string { return strings.Replace(via, "127.0.0.1", "192.0.2.1", 1) })
	upperOffer, upperNames := respelling("Security-Client", strings.ToUpper), respelling("Authorization", namesInUpperCase)
	checkSamples(t, []sample{
		{"another cell", id, otherCell, "P-Access-Network-Info cell", ""},
		{"another address in Via", id, change{"REGISTER", firstRegister, otherVia}, "Via host", ""},
		{"a To tag", id, inRegister(firstRegister, header("To").Param("tag"), "1"), "To tag", ""},
		{"no nonce", id, inRegister(firstRegister, credential("nonce")), "Authorization nonce", ""},
		{"no response", id, inRegister(firstRegister, credential("response")), "Authorization response", ""},
		{"no credentials", id, inRegister(secondRegister, header("Authorization")), "Authorization", ""},
		{"a wrong realm", id, inRegister(secondRegister, credential("realm"), "x.example"), "Authorization realm", ""},
		{"no realm", id, inRegister(secondRegister, credential("realm")), "Authorization realm", ""},
		{"a wrong nonce", id, inRegister(secondRegister, credential("nonce"), "AAAA"), "Authorization nonce", ""},
		{"a wrong opaque", id, inRegister(secondRegister, credential("opaque"), "x"), "Authorization opaque", ""},

		{"the first offer in upper case", id, change{"REGISTER", firstRegister, upperOffer}, "", ""},
		{"the second offer in upper case", id, change{"REGISTER", secondRegister, upperOffer}, "", ""},
		{"the first names in upper case", id, change{"REGISTER", firstRegister, upperNames}, "", ""},
		{"the second names in upper case", id, change{"REGISTER", secondRegister, upperNames}, "", ""},
		{"an algorithm in the first", id, inRegister(firstRegister, credential("algorithm"), "AKAv1-MD5"), "", ""},
		{"Expires beside the parameter", id, inRegister(secondRegister, header("Expires"), "600000"), "", ""},
	})
}

func TestSamplesOfHTTP(t *testing.T) {
	const id = videoStartUp
	header, query := template.HTTPHeader, template.HTTPQuery.FormField
	const formWithCharset = "Application/X-WWW-Form-URLEncoded; charset=UTF-8"
	checkSamples(t, []sample{
		{"another directive", id, inHTTP(postLogin, header("Cache-Control"), "x-no-cache"), "Cache-Control", ""},
		{"state twice", id, inHTTP(getAuthentication, query("state"), "a", "b"), "state", ""},
		{"more directives", id, inHTTP(postKMSInit, header("Cache-Control"), "no-store,NO-CACHE"), "", ""},
		{"a charset", id, inHTTP(postToken, header("Content-Type"), formWithCharset), "", ""},
		{"another parameter", id, inHTTP(getAuthentication, query("nonce"), "n"), "", ""},
		{"another acr", id, inHTTP(getAuthentication, query("acr_values"), "other 3gpp:acr:password"), "", ""},
		{"a GET with no type", id, inHTTP(getAuthentication, header("Content-Type")), "", "a GET has no body"},
	})
}

func TestARefusedRequestFailsItsOwnStepWithItsRow(t *testing.T) {
	credential, header, form := template.Credential, template.Header, template.HTTPBody.FormField
	const stranger = "sip:stranger@ims.example.org"
	bothIdentities := func(s *template.Subject) error {
		s.SIP.Set("From", "<"+stranger+">;tag=1")
		s.SIP.Set("To", "<"+stranger+">")
		return nil
	}
	for name, c := range map[string]struct {
		change
		step, field string
	}{
		"first, other user":    {inRegister(firstRegister, credential("username"), "x@y"), "5.4.2/1", "Authorization username"},
		"first, a stranger":    {change{"REGISTER", firstRegister, bothIdentities}, "5.4.2/1", "To URI"},
		"second, a stranger":   {change{"REGISTER", secondRegister, bothIdentities}, "5.4.2/3", "To URI"},
		"second, an old nonce": {inRegister(secondRegister, credential("nonce"), ""), "5.4.2/3", "Authorization nonce"},
		"second, no expiry":    {inRegister(secondRegister, header("Contact").Param("expires"), "0"), "5.4.2/3", "expiry"},
		"second, no Contact":   {inRegister(secondRegister, header("Contact")), "5.4.2/3", "expiry"},
		"another document":     {inHTTP(getInitialConfig, template.HTTPPath, "/x"), "1A/1", "uri"},
		"another code":         {inHTTP(postToken, form("code"), "x"), "1/9", "code"},
		"keys by GET":          {inHTTP(postKMSKeys, template.HTTPMethod, "GET"), "1/13", "method"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			end := rehearse(t, runner.Rehearsal{}, selected(t, videoStartUp)[0], c.change)
			isRow := func(f record.Finding) bool { return f.Field == c.field && f.Step == c.step }
			if end.Verdict != record.Fail || !slices.ContainsFunc(end.Findings, isRow) {
				t.Errorf("got %s, want a failure on %s at %s: %s", end.Verdict, c.field, c.step, end.Reason)
			}
		})
	}
}

func TestTheRegisterThatAsksForAuthorisationIsJudgedThoughItIsChallenged(t *testing.T) {
	wrongNonce := inRegister(thirdRegister, template.Credential("nonce"), "AAAA")
	r := runner.Rehearsal{Sets: []string{"virtual.variations=other-start-up"}}
	end := rehearse(t, r, selected(t, "extra/mcptt-authorisation")[0], wrongNonce)
	isRow := func(f record.Finding) bool { return f.Field == "Authorization nonce" && f.Step == "2/1a1" }
	if end.Verdict != record.Fail || !slices.ContainsFunc(end.Findings, isRow) {
		t.Errorf("got %s: %s", end.Verdict, end.Reason)
	}
}

func TestARegisterThatIsChallengedAgainIsARemarkInAnOrdinaryPreamble(t *testing.T) {
	wrongNonce := inRegister(secondRegister, template.Credential("nonce"), "AAAA")
	end := rehearse(t, runner.Rehearsal{}, selected(t, "mcptt/6.3.2")[0], wrongNonce)
	if end.Verdict != record.Pass || !strings.Contains(fmt.Sprint(end.Remarks), `Authorization nonce: got "AAAA"`) {
		t.Errorf("got %s with the remarks %q: %s", end.Verdict, end.Remarks, end.Reason)
	}
}

func TestAPasswordInTheWrongPlaceEntersNoFinding(t *testing.T) {
	const password = "hunter2hunter2"
	swapped := url.Values{"user": {password}, "password": {password + "x"}}.Encode()
	r := runner.Rehearsal{Sets: []string{"mcx.login.password=" + password}}
	end := rehearse(t, r, selected(t, videoStartUp)[0], inHTTP(postLogin, template.HTTPBody, swapped))
	if text := fmt.Sprint(end.Reason, end.Findings); len(end.Findings) != 3 || strings.Contains(text, password) {
		t.Errorf("got %s", text)
	}
}
