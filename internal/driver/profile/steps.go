package profile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/userfile"
)

// Steps are done in order. They are nil for an operation that the profile lacks, and else never empty.
type Steps []Step

// Step is a command, a Query or a pause.
type Step struct {
	at      userfile.Node
	command string
	query   *Query
	pause   time.Duration
}

// pauseStep is for a setting that takes time to work, and whose end no query shows.
type pauseStep struct {
	Pause time.Duration `key:"pause,required" min:"1ms" max:"10m"`
}

func isPause(n userfile.Node) bool {
	entries, _ := n.Entries() // what is no mapping gets its error as a query
	return slices.ContainsFunc(entries, func(e userfile.Entry) bool { return e.Key == "pause" })
}

// Query is a question with the answers that are right, or with those that are wrong.
type Query struct {
	at userfile.Node
	question
}

type question struct {
	Text   string        `key:"query,required"`
	Is     Answers       `key:"is"`
	IsNot  Answers       `key:"is_not"`
	Within time.Duration `key:"within" min:"0s" max:"10m"`
	// Tolerance is how far a number may be off, since instruments round.
	Tolerance float64 `key:"tolerance" min:"0"`
}

// Answers are texts in which * stands for anything.
type Answers []string

// scalar returns a single value whole. As a list, userfile would cut it at its commas.
func scalar(n userfile.Node) (text string, ok bool) {
	err := userfile.Decode(n, &text)
	return text, err == nil
}

// DecodeNode implements userfile.Decoder.
func (s *Steps) DecodeNode(n userfile.Node) error {
	if _, single := scalar(n); single {
		*s = make(Steps, 1)
		return (*s)[0].DecodeNode(n)
	}
	err := userfile.Decode(n, (*[]Step)(s))
	if err == nil && len(*s) == 0 {
		return n.Errorf("the list is empty; give a command, or leave the key out")
	}
	return err
}

// DecodeNode implements userfile.Decoder.
func (s *Step) DecodeNode(n userfile.Node) error {
	var single bool
	s.at = n
	if isPause(n) {
		var p pauseStep
		err := userfile.Decode(n, &p)
		s.pause = p.Pause
		return err
	}
	if s.command, single = scalar(n); !single {
		return userfile.Decode(n, &s.query)
	}
	if err := checkLine(s.command, false); err != nil {
		return n.Errorf("%w", err)
	}
	return nil
}

// DecodeNode implements userfile.Decoder.
func (q *Query) DecodeNode(n userfile.Node) error {
	q.at = n
	if _, single := scalar(n); single {
		return n.Errorf("want a query with its answer: the key query, and is or is_not")
	}
	return userfile.Decode(n, &q.question)
}

// Validate implements userfile.Validator.
func (q *question) Validate() error {
	if (len(q.Is) == 0) == (len(q.IsNot) == 0) {
		return errors.New("a query needs either is or is_not")
	}
	return checkLine(q.Text, true)
}

// DecodeNode implements userfile.Decoder.
func (a *Answers) DecodeNode(n userfile.Node) error {
	if text, single := scalar(n); single {
		*a = Answers{text}
	} else if userfile.Decode(n, (*[]string)(a)) != nil {
		return n.Errorf(`want an answer or a list of them; one that begins with { needs quotes, as in "{level}"`)
	}
	if slices.Contains(*a, "") {
		return n.Errorf("an answer is empty; one that begins with # needs quotes")
	}
	return nil
}

// checkLine keeps queries and commands apart: an answer that nobody reads would be taken for the next one.
func checkLine(text string, query bool) error {
	switch err := instruments.CheckCommand(text); {
	case err != nil:
		return err
	case strings.ContainsFunc(text, func(r rune) bool { return r > '~' }):
		return fmt.Errorf("%q has a character that is not ASCII, such as a curly quote or a long dash", text)
	case query && !instruments.IsQuery(text):
		return fmt.Errorf("%q is not a query: its header has no question mark", text)
	case !query && instruments.IsQuery(text):
		return fmt.Errorf("%q is a query; put it under the key query, with is or is_not", text)
	}
	return nil
}

func (s Step) texts() []string {
	if s.query == nil {
		return []string{s.command}
	}
	return slices.Concat([]string{s.query.Text}, s.query.Is, s.query.IsNot)
}

func (s Step) names() []Name { return namesIn(strings.Join(s.texts(), "\n")) }

func (s Step) secret() bool { return slices.Contains(s.names(), K) || slices.Contains(s.names(), OPc) }

func (s Step) check(o operation) error {
	for _, text := range s.texts() {
		if strings.ContainsAny(placeholder.ReplaceAllString(text, ""), "{}") {
			return s.at.Errorf("%q has a brace without its partner", text)
		}
	}
	for _, name := range s.names() {
		if !slices.Contains(o.may, name) {
			return s.at.Errorf("%w", userfile.Unknown("placeholder", string(name), o.may))
		}
	}
	switch {
	case o.atOnce && s.pause > 0:
		return s.at.Errorf("pause is not allowed in this operation")
	case s.query == nil:
	case s.secret():
		return s.at.Errorf("a key is never read back")
	case o.atOnce && s.query.Within > 0:
		return s.at.Errorf("within is not allowed in this operation")
	}
	return nil
}

// sets reports whether a command sends one of the placeholders.
func (s Steps) sets(names ...Name) bool {
	return slices.ContainsFunc(s, func(step Step) bool {
		return slices.ContainsFunc(namesIn(step.command), func(n Name) bool { return slices.Contains(names, n) })
	})
}

func (s Steps) sends() bool {
	return slices.ContainsFunc(s, func(step Step) bool { return step.command != "" })
}

// match ignores letter case, blanks and quotes, and compares numbers by their value.
func (a Answers) match(got string, v Values, tolerance float64) bool {
	bare := strings.NewReplacer(" ", "", `"`, "", "'", "").Replace
	sameNumber := func(got, want string) bool {
		g, gotErr := instruments.Number(got)
		w, wantErr := instruments.Number(want)
		return gotErr == nil && wantErr == nil && math.Abs(g-w) <= tolerance
	}
	got = bare(got)
	return slices.ContainsFunc(a, func(want string) bool {
		want = bare(v.fill(want))
		matched, _ := regexp.MatchString("(?is)^"+strings.ReplaceAll(regexp.QuoteMeta(want), `\*`, ".*")+"$", got)
		return matched || slices.EqualFunc(strings.Split(got, ","), strings.Split(want, ","), sameNumber)
	})
}
