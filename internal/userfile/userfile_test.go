package userfile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"mcxbench/internal/testenv"
)

type sample struct {
	Name  string `key:"name,required"`
	MNC   string `key:"mnc"`
	Inner struct {
		Mode  string        `key:"mode" choices:"udp,tcp"`
		On    bool          `key:"on"`
		Count uint8         `key:"count" min:"1"`
		Level float64       `key:"level" max:"0"`
		Wait  time.Duration `key:"wait_for"`
	} `key:"inner"`
	List []int `key:"list"`
}

func read(name, text string) (s sample, err error) {
	root, err := Parse(name, []byte(text))
	if err == nil {
		err = Decode(root, &s)
	}
	return s, err
}

const clean = "name: Büro\nmnc: 01\ninner: {mode: tcp, on: true, count: 010, level: -7.5, wait_for: 2s}\nlist: [1, 0x10]\n"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(clean)
		return text
	}
	for name, text := range map[string]string{
		"clean.yaml":    clean,
		"bom.yaml":      "\xef\xbb\xbf" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"le.yaml":       utf16(unicode.LittleEndian, unicode.UseBOM),
		"be.yaml":       utf16(unicode.BigEndian, unicode.UseBOM),
		"bare16.yaml":   utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"cp1252.yaml":   "# \xcb\xf3\xe7\xe0\n" + strings.Replace(clean, "ü", "\xfc", 1),
		"careless.yaml": "---\nName: ' Büro '\nMNC:\u00a001\nInner: {MODE: TCP, 'on': Yes, count: '10', level: -7.5, wait-for: 2 S}\nlist: 1, 16\n---\n",
		"a.json":        "{\n\t\"name\": \"Büro\", \"mnc\": \"01\", \"list\": [1, 16],\n\t\"inner\": {\"mode\": \"tcp\", \"on\": true, \"count\": 10, \"level\": -7.5, \"wait_for\": \"2s\"}}",
		"wide.yaml":     strings.Replace(clean, "tcp", "ｔｃｐ", 1),
		"mac.toml":      "'$schema' = 'a.json'\rname = 'Büro'\rmnc = '01'\rlist = [1, 16]\rinner = {mode = 'tcp', on = true, count = 10, level = -7.5, wait_for = '2s'}",
		"a.TOML":        "name = 'Büro'\nmnc = '01'\nlist = [1, 16]\n[inner]\nmode = 'tcp'\non = true\ncount = 10\nlevel = -7.5\nwait_for = '2s'\n",
	} {
		s, err := read(name, text)
		if got := fmt.Sprint(s); err != nil || got != "{Büro 01 {tcp true 10 -7.5 2s} [1 16]}" {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestErrorsNameCauseAndPlace(t *testing.T) {
	bomb := "a: &a [x,x,x,x,x,x,x,x,x,x]\n"
	for c := 'b'; c < 'j'; c++ {
		bomb += fmt.Sprintf("%c: &%[1]c [%s]\n", c, strings.Repeat("*"+string(c-1)+",", 10))
	}
	for text, want := range map[string]string{
		"name: a\ninner:\n  mdoe: x": `f.yaml:3:3: inner: unknown key "mdoe"; did you mean "mode"?`,
		"inner: {mode: sctp}":        `f.yaml:1:15: inner.mode: unknown value "sctp"`,
		"inner: {wait_for: 5}":       "5 has no unit; write 5s",
		"inner:\n  level: -7,5":      "has a comma",
		"inner: {level: -7,5}":       "f.yaml:1:16: the value has a comma",
		"```yaml\nname: a\n```":      "f.yaml:1:1: the file begins with a Markdown fence",
		"name: “a”":                  "f.yaml:1:7: the text is in curly quotes",
		"\nname: \"C:\\Users\"":      "f.yaml:2: did not find expected hexdecimal number; put text with backslashes in single quotes",
		"\nname: +CPIN: READY":       "f.yaml:2: mapping values are not allowed in this context; check the indentation, and put text that holds a colon in quotes",
		"name: a\nmnc: !Secret1":     "f.yaml:2:6: put text that begins with ! or & in quotes",
		"name: !my secret":           "f.yaml:1:7: put text that begins with ! or &",
		"name: a\nmnc: &Secret1":     "f.yaml:2:6: put text that begins with ! or &",
		"inner: {level: 1}":          "over the greatest value, 0",
		"inner: {level: .nan}":       "not a number",
		"inner: {count: 256}":        "out of range for 8 bits",
		"inner: {count: 0}":          "under the least value, 1",
		"inner: {on: perhaps}":       "not true or false",
		"inner: 3":                   "want keys with values",
		"name: [a]":                  "want a single value",
		"name: a\nNAME: b":           `f.yaml:2:1: key "name" is given twice`,
		"mnc: 1":                     `key "name" is missing`,
		"name: a\n---\nname: b":      "second document",
		"inner:\n\tmode: tcp":        "this file has tabs",
		"name: \xcb\xf3\xe7\xe0":     "save the file as UTF-8",
		"# nothing":                  "empty",
		"a: &a [*a]":                 "nests deeper",
		bomb:                         "more than 100000 values",
		strings.Repeat("#", 1<<20):   "over the limit",
	} {
		_, err := read("f.yaml", text)
		testenv.Fails(t, err, want)
	}
	_, err := read("f.toml", "name = 'a'\nmnc = 01")
	testenv.Fails(t, err, "f.toml:2:", "wants quotes")
	_, err = read("f.toml", "name = 'ä'\n[inner]\n  mode = 'sctp'")
	testenv.Fails(t, err, "f.toml:3:10: inner.mode")
}

func TestJSONEscapes(t *testing.T) {
	if s, err := read("f.json", `{"name": "\ud83d\udcf6 a\/b \\ud83d\\udcf6 \u00fc\""}`); err != nil || s.Name != `📶 a/b \ud83d\udcf6 ü"` {
		t.Errorf("got %q, %v", s.Name, err)
	}
}

func TestTOMLKeepsDigitsAndTables(t *testing.T) {
	var got struct {
		ID   string   `key:"id"`
		Rows []sample `key:"rows"`
	}
	root, err := Parse("f.toml", []byte("id = 0x02000001\n[[rows]]\nname = 'a'\nlist = [1_000]\n[[rows]]\nname = 'b'\n[rows.inner]\ncount = 2\n[[rows]]\nname = 'c'\ninner = {on = true}"))
	testenv.Check(t, err)
	if testenv.Check(t, Decode(root, &got)); fmt.Sprint(got) != "{0x02000001 [{a  { false 0 0 0s} [1000]} {b  { false 2 0 0s} []} {c  { true 0 0 0s} []}]}" {
		t.Error(got)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(clean, false)
	f.Add("name = 'a'\n[inner]\ncount = 1", true)
	f.Fuzz(func(t *testing.T, text string, toml bool) {
		name := map[bool]string{true: "f.toml", false: "f.yaml"}[toml]
		if _, err := read(name, text); err != nil && !strings.HasPrefix(err.Error(), name) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
