package phone

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// maxCommandLine is the payload of one message of the first adb protocol.
const maxCommandLine = 4096

// terminal takes what a command line prints.
type terminal struct {
	stdout, stderr *strings.Builder
	status         int
}

func (t *terminal) say(format string, args ...any) { fmt.Fprintf(t.stdout, format+"\n", args...) }

func (t *terminal) complain(status int, format string, args ...any) {
	fmt.Fprintf(t.stderr, format+"\n", args...)
	t.status = status
}

// run runs a command line. With oneStream, errors are printed among the rest.
func (p *Phone) run(ctx context.Context, line string, oneStream bool) (stdout, stderr string, status int) {
	t := &terminal{stdout: &strings.Builder{}, stderr: &strings.Builder{}}
	errorsApart := t.stderr
	if oneStream {
		t.stderr = t.stdout
	}
	commands, err := splitLine(line)
	if err != nil {
		t.complain(2, "/system/bin/sh: %v", err)
	}
	for _, words := range commands {
		for i, word := range words {
			words[i] = strings.ReplaceAll(word, lastStatus, strconv.Itoa(t.status))
		}
		t.status = 0
		p.doze()
		p.execute(ctx, t, words[0], words[1:])
	}
	return t.stdout.String(), errorsApart.String(), t.status
}

// lastStatus stands for an unquoted $? in a word. No command line can hold it.
const lastStatus = "\x00"

// splitLine knows words, single quotes, backslashes, semicolons and $?. It refuses whatever else a shell would act on,
// so that text which was not quoted cannot go unnoticed.
func splitLine(line string) (commands [][]string, err error) {
	if len(line) > maxCommandLine || strings.Contains(line, lastStatus) {
		return nil, errors.New("the command line is too long, or holds a zero byte")
	}
	var words []string
	var word strings.Builder
	inWord := false
	for rest := line + " ;"; rest != ""; {
		c := rest[0]
		rest = rest[1:]
		if c == ' ' || c == ';' {
			if inWord {
				words = append(words, word.String())
			}
			if c == ';' && words != nil {
				commands, words = append(commands, words), nil
			}
			word.Reset()
			inWord = false
			continue
		}
		inWord = true
		switch {
		case c == '\'':
			quoted, after, closed := strings.Cut(rest, "'")
			if !closed {
				return nil, errors.New("no closing quote")
			}
			word.WriteString(quoted)
			rest = after
		case c == '\\':
			word.WriteByte(rest[0])
			rest = rest[1:]
		case c == '$' && rest[0] == '?':
			word.WriteString(lastStatus)
			rest = rest[1:]
		case strings.IndexByte("\"$`&|<>()*?[]{}#~\n\t", c) >= 0:
			return nil, fmt.Errorf("syntax error: %q unexpected", c)
		default:
			word.WriteByte(c)
		}
	}
	return commands, nil
}
