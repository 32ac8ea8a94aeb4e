package instruments

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
)

// hislipType is a message type of IVI-6.1.
type hislipType uint8

const (
	initialize                  hislipType = 0
	initializeResponse          hislipType = 1
	fatalError                  hislipType = 2
	nonFatalError               hislipType = 3
	dataPart                    hislipType = 6
	dataEnd                     hislipType = 7
	deviceClearComplete         hislipType = 8
	deviceClearAcknowledge      hislipType = 9
	interrupted                 hislipType = 13
	asyncMaxMessageSize         hislipType = 15
	asyncMaxMessageSizeResponse hislipType = 16
	asyncInitialize             hislipType = 17
	asyncInitializeResponse     hislipType = 18
	asyncDeviceClear            hislipType = 19
	asyncDeviceClearAcknowledge hislipType = 23
)

const (
	hislipHeader   = 16
	hislipVersion  = 0x0100
	hislipVendor   = 'x'<<8 | 'x' // none is registered
	hislipMessage  = 1 << 20      // the size that VISA asks for
	firstMessageID = 0xFFFFFF00
	anyMessageID   = 0xFFFFFFFF
	overlappedBit  = 1
)

var hislipErrors = map[hislipType][]string{
	fatalError:    {"unidentified", "bad header", "a channel is missing", "bad initialisation or device name", "too many clients", "it demands a secure connection"},
	nonFatalError: {"unidentified", "unknown message type", "unknown control code", "unknown vendor message", "message too large", "authentication failed"},
}

type hislipFrame struct {
	kind      hislipType
	control   uint8
	parameter uint32
	payload   []byte
}

type hislipChannel struct{ stream }

func (c hislipChannel) send(ctx context.Context, f hislipFrame) error {
	data := binary.BigEndian.AppendUint32([]byte{'H', 'S', byte(f.kind), f.control}, f.parameter)
	return c.put(ctx, append(binary.BigEndian.AppendUint64(data, uint64(len(f.payload))), f.payload...))
}

func (c hislipChannel) receive(ctx context.Context) (f hislipFrame, err error) {
	header, err := c.take(ctx, hislipHeader)
	if err != nil {
		return f, err
	}
	if string(header[:2]) != "HS" {
		return f, fmt.Errorf("what came is not HiSLIP: %q", header)
	}
	length := binary.BigEndian.Uint64(header[8:])
	if length > maxTerminated {
		return f, errTooLong
	}
	f = hislipFrame{kind: hislipType(header[2]), control: header[3], parameter: binary.BigEndian.Uint32(header[4:])}
	if names, isError := hislipErrors[f.kind]; isError {
		name := "the maker's own"
		if int(f.control) < len(names) {
			name = names[f.control]
		}
		return f, fmt.Errorf("the instrument reports HiSLIP error %d (%s)", f.control, name)
	}
	f.payload, err = c.take(ctx, int(length))
	return f, err
}

// exchange passes over what comes before the wanted reply, such as service requests and late answers.
func (c hislipChannel) exchange(ctx context.Context, request hislipFrame, want hislipType) (reply hislipFrame, err error) {
	for err = c.send(ctx, request); err == nil; {
		if reply, err = c.receive(ctx); reply.kind == want {
			break
		}
	}
	return reply, err
}

// hislip is a HiSLIP 1.0 client, in the mode that the instrument prefers.
type hislip struct {
	sync, async hislipChannel
	overlapped  bool
	maxPayload  int
	nextID      uint32
	delivered   uint8 // RMT-delivered: 1 once a whole answer has been read
}

func openHiSLIP(ctx context.Context, dial dialer, e endpoint) (transport, error) {
	h := &hislip{nextID: firstMessageID}
	if err := h.initialize(ctx, dial, e); err != nil {
		_ = h.close()
		return nil, err
	}
	return h, nil
}

func (h *hislip) initialize(ctx context.Context, dial dialer, e endpoint) error {
	open := func(c *hislipChannel, request hislipFrame, want hislipType) (hislipFrame, error) {
		conn, err := dial(ctx, e.port)
		if err != nil {
			return hislipFrame{}, err
		}
		c.stream = newStream(conn)
		return c.exchange(ctx, request, want)
	}
	reply, err := open(&h.sync, hislipFrame{kind: initialize, parameter: hislipVersion<<16 | hislipVendor, payload: []byte(e.device)}, initializeResponse)
	if err != nil {
		return err
	}
	h.overlapped = reply.control&overlappedBit != 0
	if _, err := open(&h.async, hislipFrame{kind: asyncInitialize, parameter: reply.parameter & 0xFFFF}, asyncInitializeResponse); err != nil {
		return err
	}
	reply, err = h.async.exchange(ctx, hislipFrame{kind: asyncMaxMessageSize, payload: binary.BigEndian.AppendUint64(nil, hislipMessage)}, asyncMaxMessageSizeResponse)
	if err != nil {
		return err
	}
	if len(reply.payload) != 8 || binary.BigEndian.Uint64(reply.payload) <= hislipHeader {
		return errors.New("the instrument states no usable HiSLIP message size")
	}
	h.maxPayload = int(min(binary.BigEndian.Uint64(reply.payload), hislipMessage)) - hislipHeader
	return nil
}

func (h *hislip) write(ctx context.Context, message []byte) error {
	for rest := terminated(message); len(rest) > 0; {
		f := hislipFrame{dataPart, h.delivered, h.nextID, rest[:min(len(rest), h.maxPayload)]}
		if rest = rest[len(f.payload):]; len(rest) == 0 {
			f.kind = dataEnd
		}
		h.delivered, h.nextID = 0, h.nextID+2
		if err := h.sync.send(ctx, f); err != nil {
			return err
		}
	}
	return nil
}

// read drops what answers an earlier message. In overlapped mode the instrument numbers its own, so ids tell nothing.
func (h *hislip) read(ctx context.Context) ([]byte, error) {
	var answer []byte
	for {
		f, err := h.sync.receive(ctx)
		switch {
		case err != nil:
			return nil, err
		case f.kind == interrupted:
			answer = nil
		case f.kind != dataPart && f.kind != dataEnd:
		case !h.overlapped && f.parameter != h.nextID-2 && f.parameter != anyMessageID:
			answer = nil
		case len(answer)+len(f.payload) > maxTerminated:
			return nil, errTooLong
		case f.kind == dataPart:
			answer = append(answer, f.payload...)
		default:
			h.delivered = 1
			return endedAnswer(append(answer, f.payload...))
		}
	}
}

func (h *hislip) clear(ctx context.Context) error {
	reply, err := h.async.exchange(ctx, hislipFrame{kind: asyncDeviceClear}, asyncDeviceClearAcknowledge)
	if err != nil {
		return err
	}
	reply, err = h.sync.exchange(ctx, hislipFrame{kind: deviceClearComplete, control: reply.control & overlappedBit}, deviceClearAcknowledge)
	h.overlapped, h.nextID, h.delivered = reply.control&overlappedBit != 0, firstMessageID, 0
	return err
}

func (h *hislip) stale() bool { return h.sync.stale() }

func (h *hislip) close() (err error) {
	for _, c := range []hislipChannel{h.sync, h.async} {
		if c.conn != nil {
			err = cmp.Or(err, c.close())
		}
	}
	return err
}
