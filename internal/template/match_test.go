package template

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/sipmsg"
)

const manual Name = "MANUAL"

var (
	server = Fact{Words: "the server"}

	noteTable = &Table{Clause: "note", Rows: Join(
		Check(Root, Is("{urn:example}note")).Stops(),
		Check(Element("text"), Is("hello")),
	)}
	baseTable = &Table{Clause: "base", Rows: Join(
		Check(RequestURI, Is(server)),
		Check(Header("Answer-Mode"), Is("Auto")).Waive(Absent, "the core specification lacks it"),
		Check(Header("Answer-Mode"), Is("Manual")).When(manual),
		Check(Header("Subject"), AnyValue).Per("RFC 3261 20.36"),
		Unchecked("method", "it tells which message this is"),
		Body(Content("text/xml"), noteTable),
	)}
	derivedTable = &Table{Clause: "derived", From: baseTable, Rows: Join(Check(Header("Subject"), Absent))}
)

func request(headers ...string) *Subject {
	m := sipmsg.NewRequest("MESSAGE", "sip:server@example.org", "sip:a@example.org", "sip:b@example.org", 70)
	for _, h := range headers {
		name, value, _ := strings.Cut(h, ": ")
		m.Add(name, value)
	}
	m.SetParts(sipmsg.Part{Type: "text/xml", Content: []byte(`<note xmlns="urn:example"><text>hello</text></note>`)})
	return &Subject{SIP: m}
}

var facts = Facts{}.Set(server, "sip:server@EXAMPLE.org")

// lines gives each result as "field|got|want|clause|outcome".
func lines(t *testing.T, table *Table, s *Subject, f Facts, overrides ...*Override) (all []string) {
	t.Helper()
	results, err := Match(table, s, f, overrides...)
	testenv.Check(t, err)
	for _, r := range results {
		outcome := "broken"
		switch {
		case r.Unchecked != "":
			outcome = "unchecked"
		case r.Waived:
			outcome = "waived"
		case r.Held:
			outcome = "held"
		}
		all = append(all, strings.Join([]string{r.Field, r.Got, r.Want, r.Clause, outcome}, "|"))
	}
	return all
}

func wantLine(t *testing.T, got []string, want string) {
	t.Helper()
	if !slices.Contains(got, want) {
		t.Errorf("want %q among:\n%s", want, strings.Join(got, "\n"))
	}
}

func TestEveryRowThatAppliesIsReported(t *testing.T) {
	got := lines(t, baseTable, request("Answer-Mode: AUTO"), facts)
	want := []string{
		"Request-URI|sip:server@example.org|sip:server@EXAMPLE.org [the server]|base|held",
		"Answer-Mode|AUTO|Auto|base|held",
		"Subject||one, with any value|RFC 3261 20.36|broken",
		"method|||base|unchecked",
		"root element|{urn:example}note|{urn:example}note|note|held",
		"text|hello|hello|note|held",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got:\n%s", strings.Join(got, "\n"))
	}
}

func TestTheLastRowOfAFieldApplies(t *testing.T) {
	wantLine(t, lines(t, baseTable, request(), facts), "Answer-Mode||Auto|base|waived")
	wantLine(t, lines(t, baseTable, request("Answer-Mode: Never"), facts), "Answer-Mode|Never|Auto|base|broken")
	wantLine(t, lines(t, baseTable, request(), facts.With(manual)), "Answer-Mode||Manual|base|broken")
	wantLine(t, lines(t, derivedTable, request(), facts), "Subject||none|derived|held")

	own := &Override{Table: "base", Row: Check(Header("Subject"), Is("hi")).Per("the case")}
	inBody := &Override{Table: "note", Row: Check(Element("text"), Absent).Per("the case")}
	got := lines(t, derivedTable, request("Subject: hi"), facts, own, inBody)
	wantLine(t, got, "Subject|hi|hi|the case|held")
	wantLine(t, got, "text|hello|none|the case|broken")
}

func TestABodyThatCannotBeReadHidesNoOtherTable(t *testing.T) {
	s := request("Answer-Mode: Never")
	s.SIP.SetParts(sipmsg.Part{Type: "text/xml", Content: []byte("<note")})
	got := strings.Join(lines(t, baseTable, s, facts), "\n")
	testenv.Contains(t, got, "Answer-Mode|Never|Auto|base|broken", "root element|XML that cannot be read")
	if strings.Contains(got, "\ntext|") {
		t.Errorf("a row of the body was judged:\n%s", got)
	}
}

func TestAFactThatWasNotGivenIsAFaultOfTheBench(t *testing.T) {
	_, err := Match(baseTable, request(), Facts{})
	testenv.Fails(t, err, "base needs the server")
}

func TestASecretStaysOutOfTheResults(t *testing.T) {
	password := Fact{Words: "the password"}
	table := &Table{Clause: "c", Rows: Join(Check(Header("Subject").Hidden(), Is(password)))}
	got := lines(t, table, request("Subject: hunter1"), Facts{}.Set(password, "hunter2"))
	wantLine(t, got, "Subject|a value that is not shown|the password|c|broken")
}

func TestSpoilBreaksItsRowAndNoOther(t *testing.T) {
	right := func() *Subject { return request("Answer-Mode: Auto", "Subject: hi") }
	results, err := Match(baseTable, right(), facts)
	testenv.Check(t, err)
	for _, row := range slices.DeleteFunc(results, func(r Result) bool { return r.Unchecked != "" }) {
		edit, waivedOnly, err := row.Spoil()
		testenv.Check(t, err)
		s := right()
		testenv.Check(t, edit(s))
		after, err := Match(baseTable, s, facts)
		testenv.Check(t, err)
		broken := slices.DeleteFunc(after, func(r Result) bool { return !r.Broken() })
		if len(broken) != 1 || broken[0].ID != row.ID || waivedOnly {
			t.Errorf("spoiling %s broke %+v", row.Field, broken)
		}
	}
}

func TestMatchers(t *testing.T) {
	list := Fact{Words: "a list"}
	for i, c := range []struct {
		m          Matcher
		fit, unfit []string // each is values with spaces between them
	}{
		{Is("a", "b"), []string{"a", "b"}, []string{"", "c", "a a", "A"}},
		{Is(list), []string{"x", "y"}, []string{"", "x y"}},
		{Lists(list), []string{"y z x"}, []string{"x"}},
		{Sequence(list), []string{"x y"}, []string{"y x", "x y y"}},
		{Number(1, 255), []string{"1", "0255"}, []string{"0", "256", "-1", "1x", ""}},
		{Form("hex", "[0-9a-f]+"), []string{"1f"}, []string{"1fx", "x1f"}},
		{IfPresent(Is("a")), []string{"", "a"}, []string{"b"}},
		{Each(Is("a")), []string{"", "a a"}, []string{"a b"}},
		{Some(Is("a")), []string{"b a"}, []string{"", "b"}},
	} {
		context := Selector{}.comparing(Facts{}.Set(list, "x", "y"))
		for _, values := range slices.Concat(c.fit, c.unfit) {
			if got := c.m.holds(strings.Fields(values), context); got != slices.Contains(c.fit, values) {
				t.Error(fmt.Sprint("matcher ", i, " gives ", got, " for ", values))
			}
		}
	}
}
