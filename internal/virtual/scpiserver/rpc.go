package scpiserver

import (
	"bytes"
	"encoding/binary"
	"io"
)

// The accept_stat of RFC 5531.
const (
	rpcSuccess = iota
	rpcNoProgram
	rpcOtherVersion
	rpcNoProcedure
	rpcGarbage
)

const (
	lastFragment = 1 << 31
	maxRecord    = vxiMaxWrite + 1024

	portmapperPort    = 111
	portmapperProgram = 100000
	getPort           = 3
)

// call is one call of ONC RPC. Its methods read the arguments, in XDR.
type call struct {
	program, version, procedure uint32
	rest                        []byte
	short                       bool
}

func (c *call) take(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		c.short = true
		return nil
	}
	data := c.rest[:n]
	c.rest = c.rest[n:]
	return data
}

func (c *call) word() uint32 {
	if data := c.take(4); data != nil {
		return binary.BigEndian.Uint32(data)
	}
	return 0
}

func (c *call) opaque() []byte {
	n := uint64(c.word())
	data := c.take(n)
	c.take(-n % 4)
	return data
}

func words(values ...uint32) []byte {
	data, _ := binary.Append(nil, binary.BigEndian, values)
	return data
}

func readRecord(in io.Reader) (record []byte, ok bool) {
	for mark := uint32(0); mark&lastFragment == 0; {
		if binary.Read(in, binary.BigEndian, &mark) != nil || int(mark&^lastFragment) > maxRecord-len(record) {
			return nil, false
		}
		fragment := make([]byte, mark&^lastFragment)
		if _, err := io.ReadFull(in, fragment); err != nil {
			return nil, false
		}
		record = append(record, fragment...)
	}
	return record, true
}

// serveRPC answers calls. A reply begins with its accept_stat.
func serveRPC(conn io.ReadWriter, reply func(*call) []byte) {
	for {
		record, ok := readRecord(conn)
		c := &call{rest: record}
		xid, kind, version := c.word(), c.word(), c.word()
		c.program, c.version, c.procedure = c.word(), c.word(), c.word()
		for range 2 { // credential and verifier
			c.word()
			c.opaque()
		}
		if !ok || c.short || kind != 0 || version != 2 {
			return
		}
		body := append(words(xid, 1, 0, 0, 0), reply(c)...)
		_, _ = conn.Write(append(words(lastFragment|uint32(len(body))), body...))
	}
}

// portmapper is version 2 of RFC 1833, and knows only the core channel.
func portmapper(core int) func(*call) []byte {
	return func(c *call) []byte {
		switch {
		case c.program != portmapperProgram:
			return words(rpcNoProgram)
		case c.version != 2:
			return words(rpcOtherVersion, 2, 2)
		case c.procedure == 0:
			return words(rpcSuccess)
		case c.procedure != getPort:
			return words(rpcNoProcedure)
		case bytes.HasPrefix(c.rest, words(vxiCore, 1, 6)): // version 1, over TCP
			return words(rpcSuccess, uint32(core))
		}
		return words(rpcSuccess, 0)
	}
}
