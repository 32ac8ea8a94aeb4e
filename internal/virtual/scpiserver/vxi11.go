package scpiserver

import (
	"bytes"
	"net"
	"strings"
	"sync"
	"time"
)

// Programs, procedures, flags, reasons and errors of VXI-11.
const (
	vxiCore  = 0x0607AF
	vxiAsync = 0x0607B0

	vxiAbort       = 1
	vxiCreateLink  = 10
	vxiWrite       = 11
	vxiRead        = 12
	vxiClear       = 15
	vxiDestroyLink = 23

	vxiEndFlag      = 8
	vxiTermCharFlag = 128

	vxiCount    = 1
	vxiTermChar = 2
	vxiEnd      = 4

	vxiNotAccessible = 3
	vxiInvalidLink   = 4
	vxiNoResources   = 9
	vxiTimeout       = 15
	vxiAborted       = 23
)

const (
	vxiMaxWrite = 64 << 10 // small, so that a route file takes several
	vxiMaxLinks = 16       // of one connection
)

// vxi11 serves the core and the abort channel on one port, without locks, triggers or status.
type vxi11 struct {
	server *Server

	mu     sync.Mutex
	last   uint32
	aborts map[uint32]chan struct{}
}

type vxiLink struct {
	input, output []byte
	abort         chan struct{}
}

// vxiChannel is one connection. Its links end with it.
type vxiChannel struct {
	*vxi11
	port  int
	links map[uint32]*vxiLink
}

func (v *vxi11) serve(conn net.Conn) {
	channel := vxiChannel{v, portOf(conn.LocalAddr()), map[uint32]*vxiLink{}}
	serveRPC(conn, channel.reply)
	for id := range channel.links {
		channel.destroy(id)
	}
}

func (v vxiChannel) reply(c *call) []byte {
	switch {
	case c.program != vxiCore && c.program != vxiAsync:
		return words(rpcNoProgram)
	case c.version != 1:
		return words(rpcOtherVersion, 1, 1)
	case c.procedure == 0:
		return words(rpcSuccess)
	case c.program == vxiAsync && c.procedure == vxiAbort:
		return words(rpcSuccess, v.abort(c.word()))
	case c.program == vxiAsync:
		return words(rpcNoProcedure)
	case c.procedure == vxiCreateLink:
		return v.create(c)
	}
	id := c.word()
	link := v.links[id]
	resultWords, known := map[uint32]int{vxiWrite: 1, vxiRead: 2, vxiClear: 0, vxiDestroyLink: 0}[c.procedure]
	switch {
	case !known:
		return words(rpcNoProcedure)
	case link == nil:
		return append(words(rpcSuccess, vxiInvalidLink), make([]byte, 4*resultWords)...)
	case c.procedure == vxiWrite:
		return v.write(link, c)
	case c.procedure == vxiRead:
		return v.read(link, c)
	case c.procedure == vxiClear:
		link.input, link.output = nil, nil
	default:
		v.destroy(id)
	}
	return words(rpcSuccess, 0)
}

func (v vxiChannel) create(c *call) []byte {
	c.take(12) // client id, lock, lock time-out
	switch name := string(c.opaque()); {
	case c.short:
		return words(rpcGarbage)
	case !strings.EqualFold(name, "inst0"):
		return words(rpcSuccess, vxiNotAccessible, 0, 0, 0)
	case len(v.links) == vxiMaxLinks:
		return words(rpcSuccess, vxiNoResources, 0, 0, 0)
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.aborts == nil {
		v.aborts = map[uint32]chan struct{}{}
	}
	v.last++
	v.aborts[v.last] = make(chan struct{}, 1)
	v.links[v.last] = &vxiLink{abort: v.aborts[v.last]}
	return words(rpcSuccess, 0, v.last, uint32(v.port), vxiMaxWrite)
}

func (v vxiChannel) destroy(id uint32) {
	v.mu.Lock()
	defer v.mu.Unlock()
	delete(v.links, id)
	delete(v.aborts, id)
}

func (v *vxi11) abort(id uint32) (code uint32) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.aborts[id] == nil {
		return vxiInvalidLink
	}
	select {
	case v.aborts[id] <- struct{}{}:
	default:
	}
	return 0
}

func (v *vxi11) write(link *vxiLink, c *call) []byte {
	c.take(8) // time-outs
	flags, data := c.word(), c.opaque()
	switch {
	case c.short:
		return words(rpcGarbage)
	case len(link.input)+len(data) > MaxMessage:
		link.input = nil
		return words(rpcSuccess, vxiNoResources, 0)
	}
	if link.input = append(link.input, data...); flags&vxiEndFlag != 0 {
		link.input, link.output = nil, v.server.respond(link.input)
	}
	return words(rpcSuccess, 0, uint32(len(data)))
}

func (v *vxi11) read(link *vxiLink, c *call) []byte {
	size, timeout, _, flags, termChar := c.word(), c.word(), c.word(), c.word(), c.word()
	if c.short {
		return words(rpcGarbage)
	}
	if len(link.output) == 0 {
		select {
		case <-link.abort:
			return words(rpcSuccess, vxiAborted, 0, 0)
		case <-time.After(time.Duration(timeout) * time.Millisecond):
		case <-v.server.lan.life.Done():
		}
		return words(rpcSuccess, vxiTimeout, 0, 0)
	}
	var reason uint32
	data := link.output[:min(uint32(len(link.output)), size)]
	if at := bytes.IndexByte(data, byte(termChar)); at >= 0 && flags&vxiTermCharFlag != 0 {
		data, reason = data[:at+1], vxiTermChar
	}
	if uint32(len(data)) == size {
		reason |= vxiCount
	}
	if link.output = link.output[len(data):]; len(link.output) == 0 {
		reason |= vxiEnd
	}
	return append(append(words(rpcSuccess, 0, reason, uint32(len(data))), data...), make([]byte, -len(data)&3)...)
}
