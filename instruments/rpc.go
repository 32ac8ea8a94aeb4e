package instruments

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	lastFragment = 1 << 31
	maxRecord    = maxTerminated + 1024

	portmapperPort    = 111
	portmapperProgram = 100000
	portmapperVersion = 2
	portmapperGetPort = 3
	protocolTCP       = 6
)

var errShortReply = errors.New("an RPC reply is cut short")

// xdr is data in the form of RFC 4506.
type xdr []byte

func words(values ...uint32) xdr {
	data, _ := binary.Append(nil, binary.BigEndian, values)
	return data
}

func (x xdr) withOpaque(data []byte) xdr {
	x = append(binary.BigEndian.AppendUint32(x, uint32(len(data))), data...)
	return append(x, make([]byte, -len(data)&3)...)
}

// scan takes one word for each target.
func (x *xdr) scan(targets ...*uint32) error {
	if len(*x) < 4*len(targets) {
		return errShortReply
	}
	for _, target := range targets {
		*target, *x = binary.BigEndian.Uint32(*x), (*x)[4:]
	}
	return nil
}

func (x *xdr) opaque() ([]byte, error) {
	var length uint32
	if err := x.scan(&length); err != nil || uint64(length) > uint64(len(*x)) {
		return nil, errShortReply
	}
	data := (*x)[:length]
	*x = (*x)[min(len(*x), (len(data)+3)&^3):]
	return data, nil
}

// rpc is a client of one ONC RPC program over TCP (RFC 5531).
type rpc struct {
	stream
	program, version, xid uint32
	pending               bool // a call has had no reply
}

func dialRPC(ctx context.Context, dial dialer, port uint16, program, version uint32) (*rpc, error) {
	conn, err := dial(ctx, port)
	if err != nil {
		return nil, err
	}
	return &rpc{stream: newStream(conn), program: program, version: version}, nil
}

// call scans the first words of the result into targets, and returns the rest.
func (r *rpc) call(ctx context.Context, procedure uint32, arguments xdr, targets ...*uint32) (xdr, error) {
	r.xid++
	r.pending = true
	const call, reply, rpcVersion, noAuthentication = 0, 1, 2, 0
	body := append(words(r.xid, call, rpcVersion, r.program, r.version, procedure, noAuthentication, 0, noAuthentication, 0), arguments...)
	if err := r.put(ctx, append(words(lastFragment|uint32(len(body))), body...)); err != nil {
		return nil, err
	}
	result, err := r.record(ctx)
	if err != nil {
		return nil, err
	}
	var xid, kind, denied, verifier, status uint32
	if err := result.scan(&xid, &kind, &denied, &verifier); err != nil {
		return nil, err
	}
	if xid != r.xid || kind != reply {
		return nil, errors.New("what came is not the reply to the RPC call")
	}
	r.pending = false
	if denied != 0 {
		return nil, errors.New("the instrument denies the RPC call")
	}
	if _, err := result.opaque(); err != nil || result.scan(&status) != nil {
		return nil, errShortReply
	}
	if status != 0 {
		return nil, fmt.Errorf("the instrument does not serve procedure %d of RPC program %#x (status %d)", procedure, r.program, status)
	}
	err = result.scan(targets...)
	return result, err
}

func (r *rpc) record(ctx context.Context) (record xdr, err error) {
	for mark := uint32(0); mark&lastFragment == 0; {
		data, err := r.take(ctx, 4)
		if err != nil {
			return nil, err
		}
		mark = binary.BigEndian.Uint32(data)
		length := int(mark &^ lastFragment)
		if length > maxRecord-len(record) {
			return nil, fmt.Errorf("what came is not RPC, or %w", errTooLong)
		}
		if data, err = r.take(ctx, length); err != nil {
			return nil, err
		}
		record = append(record, data...)
	}
	return record, nil
}

// lookUpPort asks the port mapper (RFC 1833) where a program is served.
func lookUpPort(ctx context.Context, dial dialer, program, version uint32) (uint16, error) {
	mapper, err := dialRPC(ctx, dial, portmapperPort, portmapperProgram, portmapperVersion)
	if err != nil {
		return 0, err
	}
	defer func() { _ = mapper.close() }()
	var port uint32
	if _, err := mapper.call(ctx, portmapperGetPort, words(program, version, protocolTCP, 0), &port); err != nil {
		return 0, err
	}
	if port == 0 || port > 65535 {
		return 0, errors.New("it knows no such service")
	}
	return uint16(port), nil
}
