package capture

import (
	"bufio"
	"io"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

const maxSegment = 32 << 10

// writeSize is that of a buffer which pcapgo takes in the place of its own small one, and so flushes too.
const writeSize = 64 << 10

// wireCapture is the payloads as they crossed the wire, inside IP, UDP and TCP headers that are made up.
type wireCapture struct {
	out   *pcapgo.NgWriter
	tcp   sequences
	frame gopacket.SerializeBuffer
}

func (c *wireCapture) begin(to io.Writer, bench string) (err error) {
	c.frame = gopacket.NewSerializeBuffer()
	c.out, err = newSection(bufio.NewWriterSize(to, writeSize), layers.LinkTypeRaw, bench)
	return err
}

func (c *wireCapture) flush() error { return c.out.Flush() }

type transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

type network interface {
	gopacket.SerializableLayer
	gopacket.NetworkLayer
}

func (c *wireCapture) write(m message) error {
	data := m.Data()
	if m.protocol == protocolHTTP {
		data = withTrueLength(data)
	}
	segments, protocol := [][]byte{data}, layers.IPProtocolUDP
	if m.overTCP() {
		segments, protocol = slices.Collect(slices.Chunk(data, maxSegment)), layers.IPProtocolTCP
	}
	from, to := m.from.Addr().AsSlice(), m.to.Addr().AsSlice()
	var ip network = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: protocol, SrcIP: from, DstIP: to}
	if m.from.Addr().Is4() {
		ip = &layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: from, DstIP: to}
	}
	for _, segment := range segments {
		header := c.header(m, len(segment))
		_ = header.SetNetworkLayerForChecksum(ip)
		options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
		if err := gopacket.SerializeLayers(c.frame, options, ip, header, gopacket.Payload(segment)); err != nil {
			return err
		}
		if err := c.out.WritePacket(m.info(c.frame.Bytes()), c.frame.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

func (c *wireCapture) header(m message, size int) transport {
	if !m.overTCP() {
		return &layers.UDP{SrcPort: layers.UDPPort(m.from.Port()), DstPort: layers.UDPPort(m.to.Port())}
	}
	seq, ack := c.tcp.advance(flow{m.from, m.to}, size), c.tcp.advance(flow{m.to, m.from}, 0)
	return &layers.TCP{
		SrcPort: layers.TCPPort(m.from.Port()), DstPort: layers.TCPPort(m.to.Port()),
		Seq: seq, Ack: ack, ACK: true, PSH: true, Window: 65535,
	}
}
