package atcmd

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"mcxbench/internal/wire/at"
)

// Limits of what a handset may send.
const (
	MaxLine   = 16 << 10
	MaxAnswer = 1 << 20
)

// maxNULs in a row mark a diagnostic port. Some modems do send a few before a line.
const maxNULs = 64

// ErrTimeout means that no final result came.
var ErrTimeout = errors.New("no final result")

var (
	errVanished   = errors.New("the port vanished")
	errUnreadable = errors.New("cannot read the answer")
)

// ResultError is a final result other than OK or CONNECT, or an OK that the state read back shows to be untrue.
type ResultError struct {
	Result string // the line, such as "+CME ERROR: 10"
	CME    int    // the number of a +CME ERROR, else -1
}

func (e *ResultError) Error() string {
	// A ResultError that a caller made may have 0 for no number.
	if r, _ := at.ParseResult(e.Result); e.CME < 0 || e.CME == 0 && r.CME != 0 {
		return e.Result
	}
	if text := at.CMEText(e.CME); !strings.Contains(strings.ToLower(e.Result), strings.ToLower(text)) {
		return e.Result + " (" + text + ")"
	}
	return e.Result
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*ResultError](err)
	return refused
}

// readLines cuts the stream at CR or LF and drops NULs and empty lines. It returns why it stopped.
func readLines(r io.Reader, take func(string)) error {
	in := bufio.NewReader(r)
	var line []byte
	nuls := 0
	for {
		c, err := in.ReadByte()
		if err != nil {
			return fmt.Errorf("%w: %w", errVanished, err)
		}
		if c == 0 {
			if nuls++; nuls >= maxNULs {
				return errors.New("the port sends NUL bytes, so it is not an AT port; try the handset's other ports")
			}
			continue
		}
		nuls = 0
		if c != '\r' && c != '\n' {
			if line = append(line, c); len(line) > MaxLine {
				return fmt.Errorf("a line is over the limit of %d bytes; check the port and the baud rate", MaxLine)
			}
			continue
		}
		if text := strings.TrimSpace(string(line)); text != "" {
			take(text)
		}
		line = line[:0]
	}
}
