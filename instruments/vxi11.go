package instruments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"
)

// Programs, procedures and bits of VXI-11.
const (
	coreProgram  = 0x0607AF
	abortProgram = 0x0607B0
	vxi11Version = 1

	deviceAbort = 1
	createLink  = 10
	deviceWrite = 11
	deviceRead  = 12
	deviceClear = 15
	destroyLink = 23

	endFlag   = 8
	endReason = 4
)

const (
	vxi11Chunk = 1 << 20
	// farewell bounds the calls that free the instrument's link.
	farewell = 500 * time.Millisecond
)

// deviceError is a Device_ErrorCode.
type deviceError uint32

const (
	invalidLink  deviceError = 4
	notSupported deviceError = 8
	ioTimeout    deviceError = 15
)

func (e deviceError) Error() string {
	names := map[deviceError]string{
		1: "syntax error", 3: "device not accessible", invalidLink: "invalid link", 5: "parameter error", notSupported: "operation not supported",
		9: "out of resources", 11: "locked by another program", ioTimeout: "time-out", 17: "I/O error", 21: "invalid address", 23: "aborted",
	}
	return fmt.Sprintf("the instrument reports VXI-11 error %d (%s)", uint32(e), cmp.Or(names[e], "unknown"))
}

func (e deviceError) Is(target error) bool {
	return e == ioTimeout && target == ErrTimeout || e == invalidLink && target == errDropped
}

// vxi11 is one link on the core channel.
type vxi11 struct {
	core                      *rpc
	dial                      dialer
	link, abortPort, maxWrite uint32
}

func openVXI11(ctx context.Context, dial dialer, e endpoint) (_ transport, err error) {
	if e.port == 0 {
		if e.port, err = lookUpPort(ctx, dial, coreProgram, vxi11Version); err != nil {
			return nil, fmt.Errorf("port mapper: %w", err)
		}
	}
	v := &vxi11{dial: dial}
	if v.core, err = dialRPC(ctx, dial, e.port, coreProgram, vxi11Version); err != nil {
		return nil, err
	}
	if _, err := v.call(ctx, createLink, words(0, 0, 0).withOpaque([]byte(e.device)), &v.link, &v.abortPort, &v.maxWrite); err != nil {
		_ = v.core.close()
		return nil, fmt.Errorf("device %s: %w", e.device, err)
	}
	v.maxWrite = min(cmp.Or(v.maxWrite, 1024), vxi11Chunk) // every instrument takes 1024
	return v, nil
}

func (v *vxi11) call(ctx context.Context, procedure uint32, arguments xdr, targets ...*uint32) (xdr, error) {
	var code uint32
	result, err := v.core.call(ctx, procedure, arguments, &code)
	switch {
	case err != nil:
		return nil, err
	case code != 0:
		return nil, deviceError(code)
	}
	err = result.scan(targets...)
	return result, err
}

// patience is the io_timeout of a call, in milliseconds. It ends just before ctx, so that the instrument's reply still comes.
func patience(ctx context.Context) uint32 {
	deadline, _ := ctx.Deadline()
	left := max(time.Until(deadline), 0)
	return uint32(min((left - min(left/20, 100*time.Millisecond)).Milliseconds(), math.MaxInt32))
}

func (v *vxi11) write(ctx context.Context, message []byte) error {
	for rest := terminated(message); len(rest) > 0; {
		part, flags := rest, uint32(endFlag)
		if len(part) > int(v.maxWrite) {
			part, flags = part[:v.maxWrite], 0
		}
		var taken uint32
		if _, err := v.call(ctx, deviceWrite, words(v.link, patience(ctx), 0, flags).withOpaque(part), &taken); err != nil {
			return err
		}
		rest = rest[min(taken, uint32(len(part))):]
	}
	return nil
}

func (v *vxi11) read(ctx context.Context) ([]byte, error) {
	var answer []byte
	for reason := uint32(0); reason&endReason == 0; {
		result, err := v.call(ctx, deviceRead, words(v.link, vxi11Chunk, patience(ctx), 0, 0, 0), &reason)
		if err != nil {
			return nil, err
		}
		part, err := result.opaque()
		if err != nil {
			return nil, err
		}
		if answer = append(answer, part...); len(answer) > maxTerminated {
			return nil, errTooLong
		}
	}
	return endedAnswer(answer)
}

// clear makes do with the new link where the instrument has no device clear.
func (v *vxi11) clear(ctx context.Context) error {
	if _, err := v.call(ctx, deviceClear, words(v.link, 0, 0, patience(ctx))); !errors.Is(err, notSupported) {
		return err
	}
	return nil
}

func (v *vxi11) stale() bool { return v.core.stale() }

// close aborts a call that is under way, since it may keep the instrument from serving the next link.
func (v *vxi11) close() error {
	ctx, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	if !v.core.pending {
		_, _ = v.call(ctx, destroyLink, words(v.link))
	} else if v.abortPort != 0 {
		if abort, err := dialRPC(ctx, v.dial, uint16(v.abortPort), abortProgram, vxi11Version); err == nil {
			_, _ = abort.call(ctx, deviceAbort, words(v.link))
			_ = abort.close()
		}
	}
	return v.core.close()
}
