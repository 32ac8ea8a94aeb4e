package scpiserver

import (
	"math"
	"strconv"
	"strings"
)

// Count checks the number of parameters.
func Count(args []string, want int) error {
	switch {
	case len(args) < want:
		return ErrMissing
	case len(args) > want:
		return ErrParameter
	}
	return nil
}

// Event is a command with no parameters.
func Event(header string, do func()) Command {
	return Command{Header: header, Set: func(args []string) error {
		err := Count(args, 0)
		if err == nil {
			do()
		}
		return err
	}}
}

// Value is a setting of one parameter, kept in *v.
func Value[T comparable](header string, v *T, parse func(string) (T, error), format func(T) string) Command {
	return Command{header, func(args []string) error {
		if err := Count(args, 1); err != nil {
			return err
		}
		value, err := parse(args[0])
		if err == nil {
			*v = value
		}
		return err
	}, func() string { return format(*v) }}
}

// Then runs after once the command has set its value.
func (c Command) Then(after func()) Command {
	set := c.Set
	c.Set = func(args []string) error {
		err := set(args)
		if err == nil {
			after()
		}
		return err
	}
	return c
}

// If refuses the setting while allowed returns an error.
func (c Command) If(allowed func() error) Command {
	set := c.Set
	c.Set = func(args []string) error {
		if err := allowed(); err != nil {
			return err
		}
		return set(args)
	}
	return c
}

// ParseEnum takes a keyword in its short or long form, and returns the short one.
func ParseEnum(arg string, keywords ...string) (string, error) {
	for _, keyword := range keywords {
		if short := strings.TrimRight(keyword, "abcdefghijklmnopqrstuvwxyz"); strings.EqualFold(arg, keyword) || strings.EqualFold(arg, short) {
			return short, nil
		}
	}
	return "", ErrIllegal
}

// Enum is a setting that is one of some keywords.
func Enum(header string, v *string, keywords ...string) Command {
	return Value(header, v, func(arg string) (string, error) { return ParseEnum(arg, keywords...) }, func(s string) string { return s })
}

// Bool is a switch that reads back with the given words.
func Bool(header string, v *bool, on, off string) Command {
	return Value(header, v, func(arg string) (bool, error) {
		word, err := ParseEnum(arg, "ON", "1", "OFF", "0")
		return word == "ON" || word == "1", err
	}, func(b bool) string { return map[bool]string{true: on, false: off}[b] })
}

// ParseNumber takes a decimal, #B or #H number within a range.
func ParseNumber(arg string, low, high float64) (float64, error) {
	n, err := strconv.ParseFloat(arg, 64)
	if prefixed := strings.NewReplacer("#B", "0b", "#H", "0x").Replace(strings.ToUpper(arg)); strings.HasPrefix(arg, "#") {
		var whole uint64
		whole, err = strconv.ParseUint(prefixed, 0, 64)
		n = float64(whole)
	}
	switch {
	case err != nil || math.IsNaN(n):
		return 0, ErrDataType
	case n < low || n > high:
		return 0, ErrRange
	}
	return n, nil
}

// Exponent writes a number as R&S instruments answer with one.
func Exponent(n float64) string { return strconv.FormatFloat(n, 'E', 6, 64) }

// Number is a setting within a range.
func Number(header string, v *float64, low, high float64) Command {
	return Value(header, v, func(arg string) (float64, error) { return ParseNumber(arg, low, high) }, Exponent)
}

// Integer is a whole number within a range.
func Integer(header string, v *int, low, high int) Command {
	return Value(header, v, func(arg string) (int, error) {
		n, err := ParseNumber(arg, float64(low), float64(high))
		return int(math.Round(n)), err
	}, strconv.Itoa)
}

// Numbers is a setting of several numbers; ranges holds the least and greatest value of each.
func Numbers(header string, v []float64, ranges ...[2]float64) Command {
	return Command{header, func(args []string) (err error) {
		if err := Count(args, len(v)); err != nil {
			return err
		}
		values := make([]float64, len(v))
		for i, arg := range args {
			if values[i], err = ParseNumber(arg, ranges[i][0], ranges[i][1]); err != nil {
				return err
			}
		}
		copy(v, values)
		return nil
	}, func() string {
		texts := make([]string, len(v))
		for i, n := range v {
			texts[i] = strconv.FormatFloat(n, 'f', -1, 64)
		}
		return strings.Join(texts, ",")
	}}
}

// ParseString takes a quoted string.
func ParseString(arg string) (string, error) {
	if n := len(arg); n >= 2 && arg[0] == arg[n-1] && (arg[0] == '"' || arg[0] == '\'') {
		return arg[1 : n-1], nil
	}
	return "", ErrDataType
}

// Quoted writes a string answer.
func Quoted(s string) string { return `"` + s + `"` }

// String is a setting that is a quoted string.
func String(header string, v *string) Command { return Value(header, v, ParseString, Quoted) }
