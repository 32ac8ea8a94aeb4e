package instruments

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// MaxAnswer is the limit of one answer, binary blocks included.
const MaxAnswer = 16 << 20

// maxTerminated leaves room for CR and LF.
const maxTerminated = MaxAnswer + 2

var errTooLong = fmt.Errorf("the answer is over the limit of %d bytes", MaxAnswer)

// Error is an entry of an instrument's error queue.
type Error struct {
	Code int
	Text string
}

func (e *Error) Error() string {
	return fmt.Sprintf("the instrument reports error %d, %s", e.Code, e.Text)
}

var errorEntry = regexp.MustCompile(`(?s)^\s*([+-]?\d{1,9})(?:\s*,\s*|\s+|$)(.*?)\s*$`)

// parseError takes 0,"No error", +0,"No Error" and 0 No Error alike.
func parseError(answer string) (Error, error) {
	m := errorEntry.FindStringSubmatch(answer)
	if m == nil {
		return Error{}, fmt.Errorf("SYSTem:ERRor? gave %.80q, not a number and a text", answer)
	}
	code, err := strconv.Atoi(m[1])
	return Error{code, unquote(m[2])}, err
}

// CheckCommand refuses text that is not exactly one program message.
func CheckCommand(command string) error {
	if strings.TrimSpace(command) == "" {
		return fmt.Errorf("%q is empty, not a SCPI command", command)
	}
	if strings.ContainsFunc(command, func(r rune) bool { return r < ' ' && r != '\t' }) {
		return fmt.Errorf("%q holds a control character: give one command line at a time", command)
	}
	return nil
}

// IsQuery reports whether a program message asks for an answer.
func IsQuery(message string) bool {
	for _, command := range splitOutsideQuotes(message, ';') {
		if words := strings.Fields(command); len(words) > 0 && strings.Contains(words[0], "?") {
			return true
		}
	}
	return false
}

// Quote makes text one SCPI string parameter.
func Quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// Fields splits an answer at the commas outside its strings, and unquotes them.
func Fields(answer string) []string {
	fields := splitOutsideQuotes(answer, ',')
	for i, field := range fields {
		fields[i] = unquote(strings.TrimSpace(field))
	}
	return fields
}

// Number reads a decimal, #H, #Q or #B number.
func Number(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if len(text) > 2 && text[0] == '#' {
		if base := map[string]int{"H": 16, "Q": 8, "B": 2}[strings.ToUpper(text[1:2])]; base != 0 {
			if n, err := strconv.ParseUint(text[2:], base, 53); err == nil {
				return float64(n), nil
			}
		}
	}
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n-n != 0 {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return n, nil
}

func unquote(text string) string {
	if n := len(text); n >= 2 && text[0] == text[n-1] && (text[0] == '"' || text[0] == '\'') {
		return strings.ReplaceAll(text[1:n-1], text[:1]+text[:1], text[:1])
	}
	return text
}

func splitOutsideQuotes(text string, separator byte) []string {
	var parts []string
	var quote byte
	start := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == separator:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// blockHeader matches #<n><n digits> (IEEE 488.2 8.7.9) and R&S's #(<digits>).
var blockHeader = regexp.MustCompile(`^#(?:1(\d)|2(\d{2})|3(\d{3})|4(\d{4})|5(\d{5})|6(\d{6})|7(\d{7})|8(\d{8})|9(\d{9})|\((\d{1,12})\))`)

const maxBlockHeader = 15

// blockSize returns the size of the header that data begins with, or 0, and the length that it states.
func blockSize(data []byte) (header int, length int64) {
	m := blockHeader.FindSubmatch(data[:min(len(data), maxBlockHeader)])
	if m == nil {
		return 0, 0
	}
	length, _ = strconv.ParseInt(string(bytes.Join(m[1:], nil)), 10, 64)
	return len(m[0]), length
}

// wholeBlock returns the payload of an answer that is a single block.
func wholeBlock(answer []byte) ([]byte, bool) {
	if payload, indefinite := bytes.CutPrefix(answer, []byte("#0")); indefinite {
		return payload, true
	}
	header, length := blockSize(answer)
	return answer[header:], header > 0 && int64(len(answer)-header) == length
}

// readAnswer reads up to the LF that lies outside every block, and drops it and a CR before it.
func readAnswer(in *bufio.Reader) ([]byte, error) {
	var answer []byte
	element, blockEnd, quoted := 0, 0, false
	for len(answer) <= MaxAnswer {
		c, err := in.ReadByte()
		if err != nil {
			return nil, fmt.Errorf("%w: %w", errDropped, err)
		}
		if c == '\n' {
			if len(answer) > blockEnd {
				answer = bytes.TrimSuffix(answer, []byte("\r"))
			}
			return answer, nil
		}
		answer = append(answer, c)
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ',' || c == ';':
			element = len(answer)
		case answer[element] == '#' && len(answer)-element <= maxBlockHeader:
			header, length := blockSize(answer[element:])
			if header != len(answer)-element {
				continue
			}
			if length > int64(MaxAnswer-len(answer)) {
				return nil, fmt.Errorf("a block of %d bytes is over the limit of %d", length, MaxAnswer)
			}
			answer = append(answer, make([]byte, length)...)
			if _, err := io.ReadFull(in, answer[element+header:]); err != nil {
				return nil, fmt.Errorf("%w inside a block: %w", errDropped, err)
			}
			blockEnd = len(answer)
		}
	}
	return nil, errTooLong
}

func terminated(message []byte) []byte { return append(message, '\n') }

// endedAnswer drops the terminator of an answer whose end the transport marks. It may have none, or several lines.
func endedAnswer(message []byte) ([]byte, error) {
	if bytes.HasPrefix(message, []byte("#0")) {
		return bytes.TrimSuffix(message, []byte("\n")), nil
	}
	var answer []byte
	end := 0
	for in := bufio.NewReader(bytes.NewReader(terminated(message))); ; answer = append(answer, '\n') {
		line, err := readAnswer(in)
		if errors.Is(err, errDropped) {
			return nil, errors.New("the answer ends inside a binary block")
		} else if err != nil {
			return nil, err
		}
		if answer = append(answer, line...); len(line) > 0 {
			end = len(answer)
		}
		if _, err := in.Peek(1); err != nil {
			return answer[:end], nil
		}
	}
}
