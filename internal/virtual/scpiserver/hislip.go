package scpiserver

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"net"
	"strings"
	"sync"
	"sync/atomic"
)

// The message types of IVI-6.1 that the server knows.
const (
	hsInitialize              = 0
	hsInitializeResponse      = 1
	hsFatalError              = 2
	hsError                   = 3
	hsData                    = 6
	hsDataEnd                 = 7
	hsClearComplete           = 8
	hsClearAcknowledge        = 9
	hsMaxSize                 = 15
	hsMaxSizeResponse         = 16
	hsAsyncInitialize         = 17
	hsAsyncInitializeResponse = 18
	hsAsyncClear              = 19
	hsAsyncClearAcknowledge   = 23
)

// The codes of FatalError and of Error.
const (
	hsFatalOther     = 0
	hsBadHeader      = 1
	hsOneChannelOnly = 2
	hsBadStart       = 3

	hsUnknownType = 1
)

const (
	hsHeaderSize = 16
	hsMaxMessage = 64 << 10 // small, so that a route file takes several
)

type hsHeader struct {
	Prologue      [2]byte
	Type, Control uint8
	Parameter     uint32
	Length        uint64
}

// hislip serves HiSLIP 1.0 in synchronised mode, without locks, triggers or status.
type hislip struct {
	server *Server

	mu       sync.Mutex
	last     uint16
	sessions map[uint16]*hsSession
}

type hsSession struct {
	paired, clearing atomic.Bool
	clientLimit      atomic.Uint64
}

type hsChannel struct{ net.Conn }

func (c hsChannel) send(kind, control uint8, parameter uint32, payload []byte) {
	header, _ := binary.Append(nil, binary.BigEndian, hsHeader{[2]byte{'H', 'S'}, kind, control, parameter, uint64(len(payload))})
	_, _ = c.Write(append(header, payload...))
}

func (c hsChannel) fatal(code uint8, why string) { c.send(hsFatalError, code, 0, []byte(why)) }

func (c hsChannel) receive() (h hsHeader, payload []byte, ok bool) {
	switch err := binary.Read(c, binary.BigEndian, &h); {
	case err != nil:
	case string(h.Prologue[:]) != "HS":
		c.fatal(hsBadHeader, "no prologue")
	case h.Length > hsMaxMessage:
		c.fatal(hsFatalOther, "message too large")
	default:
		payload = make([]byte, h.Length)
		_, err = io.ReadFull(c, payload)
		ok = err == nil
	}
	return h, payload, ok
}

func (h *hislip) serve(conn net.Conn) {
	c := hsChannel{conn}
	first, address, ok := c.receive()
	if !ok {
		return
	}
	h.mu.Lock()
	session := h.sessions[uint16(first.Parameter)]
	h.mu.Unlock()
	switch {
	case first.Type == hsInitialize && (len(address) == 0 || strings.EqualFold(string(address), "hislip0")):
		h.synchronous(c)
	case first.Type == hsAsyncInitialize && session != nil && !session.paired.Swap(true):
		session.asynchronous(c)
	default:
		c.fatal(hsBadStart, "no such device or session")
	}
}

func (h *hislip) open() (id uint16, session *hsSession) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.sessions == nil {
		h.sessions = map[uint16]*hsSession{}
	}
	h.last++
	session = &hsSession{}
	session.clientLimit.Store(math.MaxUint64)
	h.sessions[h.last] = session
	return h.last, session
}

func (h *hislip) synchronous(c hsChannel) {
	id, session := h.open()
	defer func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.sessions, id)
	}()
	c.send(hsInitializeResponse, 0, 0x0100<<16|uint32(id), nil)
	var input []byte
	for {
		m, payload, ok := c.receive()
		switch {
		case !ok:
			return
		case !session.paired.Load():
			c.fatal(hsOneChannelOnly, "no asynchronous channel")
			return
		case m.Type == hsClearComplete:
			input = nil
			session.clearing.Store(false)
			c.send(hsClearAcknowledge, 0, 0, nil)
		case session.clearing.Load():
		case len(input)+len(payload) > MaxMessage:
			c.fatal(hsFatalOther, "program message too large")
			return
		case m.Type == hsData:
			input = append(input, payload...)
		case m.Type == hsDataEnd:
			session.answer(c, m.Parameter, h.server.respond(append(input, payload...)))
			input = nil
		default:
			c.send(hsError, hsUnknownType, 0, nil)
		}
	}
}

// answer gives each part of a response the id of the message that ended its query.
func (s *hsSession) answer(c hsChannel, id uint32, response []byte) {
	size := int(min(max(s.clientLimit.Load(), hsHeaderSize+1), hsMaxMessage) - hsHeaderSize)
	for rest := bytes.NewBuffer(response); rest.Len() > 0; {
		if part := rest.Next(size); rest.Len() > 0 {
			c.send(hsData, 0, id, part)
		} else {
			c.send(hsDataEnd, 0, id, part)
		}
	}
}

func (s *hsSession) asynchronous(c hsChannel) {
	c.send(hsAsyncInitializeResponse, 0, 'x'<<8|'x', nil)
	for {
		m, payload, ok := c.receive()
		switch {
		case !ok:
			return
		case m.Type == hsMaxSize && len(payload) == 8:
			s.clientLimit.Store(binary.BigEndian.Uint64(payload))
			c.send(hsMaxSizeResponse, 0, 0, binary.BigEndian.AppendUint64(nil, hsMaxMessage))
		case m.Type == hsAsyncClear:
			s.clearing.Store(true)
			c.send(hsAsyncClearAcknowledge, 0, 0, nil)
		default:
			c.send(hsError, hsUnknownType, 0, nil)
		}
	}
}
