package answer

import (
	"strings"
	"testing"

	"mcxbench/internal/testenv"
	"mcxbench/internal/userfile"
)

func decode(text string) (p Patterns, err error) {
	n, err := userfile.Parse("f.yaml", []byte(text))
	if err == nil {
		err = userfile.Decode(n, &p)
	}
	return p, err
}

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		patterns, line string
		want           bool
	}{
		{`"+CEREG: 2,1,*"`, `+cereg:2, 1,"0001"`, true},
		{`"+CEREG: 2,1,*"`, `+CEREG: 2,10,"0001"`, false},
		{`["+CEREG: 2,1*", "+CEREG: 2,5*"]`, `+CEREG: 2,5`, true},
		{`ON,ADJ`, `ON`, false},
		{`1`, `10`, false},
		{`1.5`, `125`, false},
		{`'a\*'`, `a\b`, true},
		{`"*"`, ``, true},
	} {
		p, err := decode(c.patterns)
		if testenv.Check(t, err); p.Match("other", c.line) != c.want {
			t.Errorf("%s on %s: want %v", c.patterns, c.line, c.want)
		}
	}
	for _, text := range []string{`""`, `[]`, `[a, ""]`} {
		_, err := decode(text)
		testenv.Fails(t, err, "f.yaml:1:1: the answer is empty")
	}
}

func FuzzMatch(f *testing.F) {
	f.Add("+CEREG: 2,*", "1")
	f.Fuzz(func(t *testing.T, pattern, fill string) {
		pattern, fill = strings.ToValidUTF8(pattern, "?"), strings.ToValidUTF8(fill, "?")
		if line := strings.ReplaceAll(pattern, "*", fill); !(Patterns{pattern}).Match(line) {
			t.Errorf("%q does not fit %q", line, pattern)
		}
	})
}
