// Package srtp protects MCVideo media and control with AEAD_AES_128_GCM (RFC 7714; TS 33.180 7.4, 7.5 and 9.4).
// This cryptography is for test keys.
package srtp

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"

	pion "github.com/pion/srtp/v3"
	"github.com/pion/transport/v5/replaydetector"

	"mcxbench/internal/security/mikey"
)

// MaxSize is the limit on a protected packet, in octets.
const MaxSize = 65535

// Crypto session IDs (TS 33.180 E.1.3).
const (
	sessionGroup  = 5
	sessionClient = 8
)

const (
	idSize, rocSize, indexSize, tagSize = 4, 4, 4, 16
	rtpHeaderSize, rtcpHeaderSize       = 12, 8
	replayWindow                        = 128
)

// ErrReplay is the error for a packet whose index has been seen, or lies behind the replay window.
var ErrReplay = errors.New("replayed packet")

// Context protects and unprotects the packets of any number of SSRCs under one key. It is safe for concurrent use.
// It counts indices, so it must live for as long as the peer's does. No method changes its argument.
type Context struct {
	mki []byte
	// The rollover counter follows the MKI of an SRTP packet whose sequence number is a multiple of rocRate.
	// With 0 no packet has it.
	rocRate uint16

	mu            sync.Mutex
	send, receive *pion.Context
	replayed      bool
}

// ForGroup is for the media that one user sends in a group call. Each SRTP packet carries its rollover counter (E.2.2).
func ForGroup(gmk mikey.Key, userID string) (*Context, error) {
	id := mikey.GUKID(gmk, userID)
	c := &Context{mki: slices.Concat(word(gmk.ID), word(id)), rocRate: 1}
	return c.start(gmk, sessionGroup, id)
}

// ForClient is for transmission control and unicast RTCP between a client and its server, never for RTP (E.4.1).
func ForClient(csk mikey.Key) (*Context, error) {
	c := &Context{mki: word(csk.ID)}
	return c.start(csk, sessionClient, csk.ID)
}

func (c *Context) start(k mikey.Key, session byte, csbID uint32) (_ *Context, err error) {
	if len(k.Rand) == 0 {
		return nil, fmt.Errorf("SRTP: the key %08x has no RAND", k.ID)
	}
	key, salt := master(k, session, csbID)
	options := []pion.ContextOption{
		pion.MasterKeyIndicator(c.mki),
		pion.SRTPReplayDetectorFactory(c.detectors(1<<48 - 1)), pion.SRTCPReplayDetectorFactory(c.detectors(1<<31 - 1)),
	}
	if c.rocRate > 0 {
		options = append(options, pion.RolloverCounterCarryingTransform(pion.RCCMode3, c.rocRate))
	}
	for _, direction := range []**pion.Context{&c.send, &c.receive} {
		if *direction, err = pion.CreateContext(key, salt, pion.ProtectionProfileAeadAes128Gcm, options...); err != nil {
			return nil, fmt.Errorf("SRTP: %w", err)
		}
	}
	return c, nil
}

// master derives the master key and salt (RFC 3830 4.1.3, with the PRF of RFC 6043 6.1).
func master(k mikey.Key, session byte, csbID uint32) (key, salt []byte) {
	mac := func(data []byte) []byte {
		h := hmac.New(sha256.New, k.Key[:])
		h.Write(data)
		return h.Sum(nil)
	}
	prf := func(constant uint32) []byte {
		label := slices.Concat(word(constant), []byte{session}, word(csbID), k.Rand)
		return mac(append(mac(label), label...))
	}
	return prf(0x2ad01c64)[:16], prf(0x39a2c14b)[:12]
}

func word(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// detector notes a refusal, since pion does not export its error for one.
type detector struct {
	window  replaydetector.ReplayDetector
	refused *bool
}

func (d detector) Check(index uint64) (accept func() bool, ok bool) {
	accept, ok = d.window.Check(index)
	*d.refused = !ok
	return accept, ok
}

func (c *Context) detectors(maxIndex uint64) func() replaydetector.ReplayDetector {
	return func() replaydetector.ReplayDetector {
		return detector{replaydetector.New(replayWindow, maxIndex), &c.replayed}
	}
}

// ProtectRTP turns an RTP packet into SRTP.
func (c *Context) ProtectRTP(packet []byte) ([]byte, error) {
	return c.do("SRTP", func() ([]byte, error) { return c.send.EncryptRTP(nil, packet, nil) })
}

// ProtectRTCP turns an RTCP packet into SRTCP.
func (c *Context) ProtectRTCP(packet []byte) ([]byte, error) {
	return c.do("SRTCP", func() ([]byte, error) { return c.send.EncryptRTCP(nil, packet, nil) })
}

// UnprotectRTP checks and decrypts an SRTP packet.
func (c *Context) UnprotectRTP(packet []byte) ([]byte, error) {
	return c.do("SRTP", func() ([]byte, error) {
		packet, err := c.withFullMKI(packet, rtpHeaderSize+tagSize, c.rocSizeIn(packet))
		if err != nil {
			return nil, err
		}
		return c.receive.DecryptRTP(nil, packet, nil)
	})
}

// rocSizeIn is the number of octets that follow the MKI of an SRTP packet.
func (c *Context) rocSizeIn(packet []byte) int {
	if c.rocRate == 0 || len(packet) >= rtpHeaderSize && binary.BigEndian.Uint16(packet[2:])%c.rocRate != 0 {
		return 0
	}
	return rocSize
}

// UnprotectRTCP checks and decrypts an SRTCP packet. It refuses one that is only authenticated.
func (c *Context) UnprotectRTCP(packet []byte) ([]byte, error) {
	return c.do("SRTCP", func() ([]byte, error) {
		packet, err := c.withFullMKI(packet, rtcpHeaderSize+tagSize+indexSize, 0)
		if err != nil {
			return nil, err
		}
		if packet[len(packet)-len(c.mki)-indexSize]&0x80 == 0 {
			return nil, errors.New("not encrypted: the E flag is 0")
		}
		return c.receive.DecryptRTCP(nil, packet, nil)
	})
}

// withFullMKI checks the MKI, which has at least so many octets before it and exactly so many after.
// A sender that is known by other means may give the GMK-ID alone (TS 33.180 7.4.2); the GUK-ID is then put in.
func (c *Context) withFullMKI(packet []byte, before, after int) ([]byte, error) {
	if least := before + idSize + after; len(packet) < least || len(packet) > MaxSize {
		return nil, fmt.Errorf("packet of %d octets, want %d to %d", len(packet), least, MaxSize)
	}
	end := len(packet) - after
	switch {
	case bytes.HasSuffix(packet[before:end], c.mki):
		return packet, nil
	case bytes.HasSuffix(packet[:end], c.mki[:idSize]):
		return slices.Concat(packet[:end], c.mki[idSize:], packet[end:]), nil
	}
	return nil, fmt.Errorf("wrong MKI: got %x, want %x", packet[end-len(c.mki):end], c.mki)
}

func (c *Context) do(protocol string, transform func() ([]byte, error)) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replayed = false
	packet, err := transform()
	switch {
	case err == nil:
		return packet, nil
	case c.replayed:
		err = ErrReplay
	case errors.Is(err, pion.ErrFailedToVerifyAuthTag):
		err = errors.New("failed authentication: the key is wrong or the packet is damaged")
	}
	return nil, fmt.Errorf("%s: %w", protocol, err)
}
