// Package scpiserver is the SCPI side of a virtual instrument. It shares no code with the drivers.
package scpiserver

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"mcxbench/internal/security/memo"
)

// Limits of the server.
const (
	MaxMessage = 8 << 20
	maxErrors  = 16
)

// Error is an entry of the error queue.
type Error struct {
	Code int
	Text string
}

func (e Error) Error() string { return fmt.Sprintf("%d,%q", e.Code, e.Text) }

// The errors of SCPI-99 volume 2, 21.8.
var (
	ErrDataType  = Error{-104, "Data type error"}
	ErrParameter = Error{-108, "Parameter not allowed"}
	ErrMissing   = Error{-109, "Missing parameter"}
	ErrHeader    = Error{-113, "Undefined header"}
	ErrNoOption  = Error{-203, "Command protected"}
	ErrConflict  = Error{-221, "Settings conflict"}
	ErrRange     = Error{-222, "Data out of range"}
	ErrIllegal   = Error{-224, "Illegal parameter value"}
	ErrNoFile    = Error{-256, "File name not found"}
)

// Command is one header, written as in a manual: SOURce1:STATe, with [:OPTional] nodes.
// Either function may be nil. They run with the server's lock held.
type Command struct {
	Header string
	Set    func(args []string) error
	Query  func() string
}

// Server serves one instrument on the loopback interface.
type Server struct {
	// Mutex guards the instrument's state and its error queue.
	sync.Mutex

	commands []Command
	headers  []*regexp.Regexp
	found    memo.Cache[string, Command] // by the header as it came
	errors   []Error
	lan      lan
}

// Start serves the commands, and the common ones of IEEE 488.2.
func (s *Server) Start(identity string, commands []Command) error {
	s.commands = append(slices.Clone(commands),
		Command{Header: "*IDN", Query: func() string { return identity }},
		Command{Header: "*OPC", Query: func() string { return "1" }},
		Event("*CLS", func() { s.errors = nil }),
		Command{Header: "SYSTem:ERRor[:NEXT]", Query: s.nextError},
	)
	for _, c := range s.commands {
		s.headers = append(s.headers, compile(c.Header))
	}
	s.found.Size = maxFound
	s.lan.start()
	_, err := s.ResourceOver(Socket)
	return err
}

func (s *Server) serveSocket(conn net.Conn) {
	in := bufio.NewReader(conn)
	for {
		units, err := readMessage(in)
		if err != nil {
			return
		}
		if answers := s.execute(units); len(answers) > 0 {
			_, _ = io.WriteString(conn, strings.Join(answers, ";")+"\n")
		}
	}
}

// respond executes what came before an END, and returns the response to its last query, if any.
func (s *Server) respond(input []byte) (response []byte) {
	in := bufio.NewReader(bytes.NewReader(append(input, '\n')))
	for {
		units, err := readMessage(in)
		if err != nil {
			return response
		}
		if answers := s.execute(units); len(answers) > 0 {
			response = []byte(strings.Join(answers, ";") + "\n")
		}
	}
}

// execute gives no answer to a query that fails, as real instruments give none.
func (s *Server) execute(units []unit) (answers []string) {
	s.Lock()
	defer s.Unlock()
	path := ""
	for _, u := range units {
		header, query := strings.CutSuffix(u.header, "?")
		if !strings.HasPrefix(header, "*") {
			if !strings.HasPrefix(header, ":") {
				header = path + ":" + header
			}
			path = header[:strings.LastIndexByte(header, ':')]
		}
		c := s.find(header)
		var err error
		switch {
		case query && c.Query == nil, !query && c.Set == nil:
			err = ErrHeader
		case query && len(u.args) > 0:
			err = ErrParameter
		case query:
			answers = append(answers, c.Query())
		default:
			err = c.Set(u.args)
		}
		var queued Error
		if errors.As(err, &queued) && len(s.errors) < maxErrors {
			queued.Text += ";" + u.header
			s.errors = append(s.errors, queued)
		}
	}
	return answers
}

// maxFound is how many headers the server remembers, and maxFoundLength how long they may be.
const maxFound, maxFoundLength = 512, 256

// find spares a header that comes again the patterns of all the commands.
func (s *Server) find(header string) Command {
	if len(header) > maxFoundLength {
		return s.match(header)
	}
	c, _ := s.found.Get(header, func() (Command, error) { return s.match(header), nil })
	return c
}

func (s *Server) match(header string) Command {
	header = strings.ToUpper(header)
	for i, pattern := range s.headers {
		if pattern.MatchString(header) {
			return s.commands[i]
		}
	}
	return Command{}
}

func (s *Server) nextError() string {
	if len(s.errors) == 0 {
		return `0,"No error"`
	}
	next := s.errors[0]
	s.errors = s.errors[1:]
	return next.Error()
}

var mnemonic = regexp.MustCompile(`([A-Z]+)([a-z]*)(\d*)`)

// compile accepts the short and the long form of each node, and no suffix for suffix 1.
func compile(header string) *regexp.Regexp {
	if strings.HasPrefix(header, "*") {
		return regexp.MustCompile("^" + regexp.QuoteMeta(header) + "$")
	}
	pattern := mnemonic.ReplaceAllStringFunc(header, func(node string) string {
		m := mnemonic.FindStringSubmatch(node)
		if m[3] == "1" {
			m[3] = "1?"
		}
		return m[1] + "(?:" + strings.ToUpper(m[2]) + ")?" + m[3]
	})
	return regexp.MustCompile("^:" + strings.NewReplacer("[", "(?:", "]", ")?").Replace(pattern) + "$")
}

// unit is one command of a program message. Strings keep their quotes; a block is its payload.
type unit struct {
	header string
	args   []string
}

func readMessage(in *bufio.Reader) ([]unit, error) {
	var units []unit
	var current unit
	var token []byte
	var quote byte
	inBlock := false
	endToken := func() {
		switch text := strings.TrimSpace(string(token)); {
		case inBlock:
		case current.header == "":
			current.header = text
		case text != "":
			current.args = append(current.args, text)
		}
		token, inBlock = nil, false
	}
	for size := 0; size < MaxMessage; size++ {
		c, err := in.ReadByte()
		switch {
		case err != nil:
			return nil, err
		case c == '\n', c == ';' && quote == 0:
			if endToken(); current.header != "" {
				units, current = append(units, current), unit{}
			}
			if c == '\n' {
				return units, nil
			}
		case quote == 0 && (c == ',' || c == ' ' && current.header == ""):
			endToken()
		case string(token) == "#" && c >= '1' && c <= '9':
			block, err := readBlock(in, int(c-'0'), MaxMessage-size)
			if err != nil {
				return nil, err
			}
			current.args, size, token, inBlock = append(current.args, block), size+len(block), nil, true
		default:
			if c == quote {
				quote = 0
			} else if quote == 0 && (c == '"' || c == '\'') {
				quote = c
			}
			token = append(token, c)
		}
	}
	return nil, errors.New("the message is too long")
}

func readBlock(in io.Reader, digits, limit int) (string, error) {
	data := make([]byte, digits)
	if _, err := io.ReadFull(in, data); err != nil {
		return "", err
	}
	length, err := strconv.Atoi(string(data))
	if err != nil || length < 0 || length > limit {
		return "", errors.New("bad block length")
	}
	data = make([]byte, length)
	_, err = io.ReadFull(in, data)
	return string(data), err
}
