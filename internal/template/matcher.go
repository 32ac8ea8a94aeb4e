package template

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Matcher says which values a field may have.
type Matcher struct {
	// words say that for people. With facts they give values, and without they give the facts' names.
	words func(*Facts) string
	holds func(got []string, c Context) bool
}

// Value is a text, or a fact that stands for one.
type Value interface{ string | Fact }

func valuesOf[V Value](v V, f Facts) []string {
	if fact, isFact := any(v).(Fact); isFact {
		return f.List(fact)
	}
	return []string{any(v).(string)}
}

func wordsOf[V Value](v V, f *Facts, separator string) string {
	fact, isFact := any(v).(Fact)
	switch {
	case !isFact && any(v) == "":
		return `""`
	case !isFact:
		return any(v).(string)
	case f == nil:
		return fact.Words
	case len(f.List(fact)) == 0:
		return none
	}
	return fmt.Sprintf("%.200s [%s]", strings.Join(f.List(fact), separator), fact.Words)
}

const none = "none"

// Words describes a matcher. Each %s in the format stands for one of the facts.
func Words(format string, facts ...Fact) func(*Facts) string {
	return func(f *Facts) string {
		text := format
		for _, fact := range facts {
			before, after, _ := strings.Cut(text, "%s")
			text = before + strings.ReplaceAll(wordsOf(fact, f, " or "), "%s", "% s") + after
		}
		return text
	}
}

// Rule is a matcher for a field that is there once. Prefer the others, whose words cannot differ from what they do.
func Rule(words func(*Facts) string, holds func(got string, c Context) bool) Matcher {
	return Matcher{words, func(got []string, c Context) bool { return len(got) == 1 && holds(got[0], c) }}
}

// ListRule is a Rule for all the values of a field together.
func ListRule(words func(*Facts) string, holds func(got []string, c Context) bool) Matcher {
	return Matcher{words, holds}
}

// Matchers that take no value.
var (
	Absent = ListRule(Words(none), func(got []string, _ Context) bool { return len(got) == 0 })
	// Present is for a field that may be there more than once, or may be empty.
	Present = ListRule(Words("present"), func(got []string, _ Context) bool { return len(got) > 0 })
	// AnyValue is for a field that is there once, and is not empty.
	AnyValue = Rule(Words("one, with any value"), func(got string, _ Context) bool { return got != "" })
	// Anything is for a waiver that lets everything pass.
	Anything = ListRule(Words("anything"), func([]string, Context) bool { return true })
)

// Is wants the field once, with one of the values. A fact with several values allows each.
func Is[V Value](values ...V) Matcher {
	words := func(f *Facts) string {
		var texts []string
		for _, v := range values {
			texts = append(texts, wordsOf(v, f, " or "))
		}
		return strings.Join(texts, " or ")
	}
	return Rule(words, func(got string, c Context) bool {
		return slices.ContainsFunc(values, func(v V) bool {
			return slices.ContainsFunc(valuesOf(v, c.Facts), func(want string) bool { return c.Same(got, want) })
		})
	})
}

// Lists wants a value among those of the field. Others may stand beside it.
func Lists[V Value](value V) Matcher {
	words := func(f *Facts) string { return wordsOf(value, f, " and ") + " among its values" }
	return ListRule(words, func(got []string, c Context) bool {
		return !slices.ContainsFunc(valuesOf(value, c.Facts), func(want string) bool {
			return !slices.ContainsFunc(got, func(g string) bool { return c.Same(g, want) })
		})
	})
}

// Sequence wants exactly these values, in order.
func Sequence[V Value](values ...V) Matcher {
	words := func(f *Facts) string {
		var texts []string
		for _, v := range values {
			texts = append(texts, wordsOf(v, f, ", "))
		}
		return strings.Join(texts, ", ")
	}
	return ListRule(words, func(got []string, c Context) bool {
		var want []string
		for _, v := range values {
			want = append(want, valuesOf(v, c.Facts)...)
		}
		return slices.EqualFunc(got, want, c.Same)
	})
}

// Number wants a decimal number in a range.
func Number(least, greatest uint64) Matcher {
	return Rule(Words(fmt.Sprintf("a number from %d to %d", least, greatest)), func(got string, _ Context) bool {
		n, err := strconv.ParseUint(got, 10, 64)
		return err == nil && n >= least && n <= greatest
	})
}

// Form wants a value that fits a regular expression from end to end. words say what that is.
func Form(words, expression string) Matcher {
	form := regexp.MustCompile(`^(?:` + expression + `)$`)
	return Rule(Words(words), func(got string, _ Context) bool { return form.MatchString(got) })
}

// Or wants what any of the matchers does.
func Or(matchers ...Matcher) Matcher {
	words := func(f *Facts) string {
		var texts []string
		for _, m := range matchers {
			texts = append(texts, m.words(f))
		}
		return strings.Join(texts, ", or ")
	}
	return ListRule(words, func(got []string, c Context) bool {
		return slices.ContainsFunc(matchers, func(m Matcher) bool { return m.holds(got, c) })
	})
}

// IfPresent is for a field that the table makes optional.
func IfPresent(m Matcher) Matcher { return Or(m, Absent) }

// Each holds every value of a field to m by itself. A field that is absent passes.
func Each(m Matcher) Matcher {
	words := func(f *Facts) string { return m.words(f) + ", if present" }
	return ListRule(words, func(got []string, c Context) bool {
		return !slices.ContainsFunc(got, func(g string) bool { return !m.holds([]string{g}, c) })
	})
}

// Some wants a value of the field to fit m. Others may stand beside it.
func Some(m Matcher) Matcher {
	words := func(f *Facts) string { return "among its values: " + m.words(f) }
	return ListRule(words, func(got []string, c Context) bool {
		return slices.ContainsFunc(got, func(g string) bool { return m.holds([]string{g}, c) })
	})
}

// SameNumber compares decimal numbers, which may have leading zeros.
func SameNumber(got, want string) bool {
	a, errA := strconv.ParseUint(got, 10, 64)
	b, errB := strconv.ParseUint(want, 10, 64)
	return errA == nil && errB == nil && a == b
}
