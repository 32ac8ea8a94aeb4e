// Package capture derives capture.pcapng from the events of a run. The payloads and times are those
// that the SS saw; the IP, UDP and TCP headers are made up around them, and HTTP is without its TLS.
package capture

import (
	"cmp"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"mcxbench/internal/record"
)

// Name is the capture's file in a run folder.
const Name = "capture.pcapng"

const maxSegment = 32 << 10

// Writer is a record.Sink.
type Writer struct {
	dir  string
	file *os.File
	to   io.Writer
	out  *pcapgo.NgWriter
	tcp  sequences
	err  error
}

// Create starts the capture of a run folder afresh.
func Create(dir string) (*Writer, error) {
	file, err := os.Create(filepath.Join(dir, Name))
	return &Writer{dir: dir, file: file, to: file}, err
}

// Rebuild makes the capture of a run folder again from its journal.
func Rebuild(dir string) error {
	return record.Replace(filepath.Join(dir, Name), func(to io.Writer) error {
		w := &Writer{to: to}
		return cmp.Or(record.Skim(dir, w), w.flush())
	})
}

// Take implements record.Sink.
func (w *Writer) Take(e record.Event) {
	switch p := cmp.Or(e.SIP, e.HTTP, e.Media); {
	case w.err != nil:
	case e.RunStart != nil && w.out == nil:
		section := pcapgo.NgSectionInfo{Application: "mcxbench", Comment: "bench " + e.RunStart.Bench + map[bool]string{true: " (virtual)"}[e.RunStart.Virtual]}
		w.out, w.err = pcapgo.NewNgWriterInterface(w.to, pcapgo.NgInterface{Name: "SS", LinkType: layers.LinkTypeRaw, TimestampResolution: 9}, pcapgo.NgWriterOptions{SectionInfo: section})
	case w.out == nil:
	case p != nil:
		w.err = w.write(e, p)
	case e.CaseEnd != nil:
		w.err = w.out.Flush()
	}
}

type transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

type network interface {
	gopacket.SerializableLayer
	gopacket.NetworkLayer
}

func (w *Writer) write(e record.Event, p *record.Packet) error {
	from, _ := netip.ParseAddrPort(p.Remote)
	to, _ := netip.ParseAddrPort(p.Local)
	if !from.IsValid() || !to.IsValid() || from.Addr().Is4() != to.Addr().Is4() {
		return nil
	}
	if p.Sent {
		from, to = to, from
	}
	segments, protocol := [][]byte{p.Data()}, layers.IPProtocolUDP
	if p.Transport == "TCP" || e.HTTP != nil {
		segments, protocol = slices.Collect(slices.Chunk(p.Data(), maxSegment)), layers.IPProtocolTCP
	}
	for _, segment := range segments {
		var ip network = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: protocol, SrcIP: from.Addr().AsSlice(), DstIP: to.Addr().AsSlice()}
		if from.Addr().Is4() {
			ip = &layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: from.Addr().AsSlice(), DstIP: to.Addr().AsSlice()}
		}
		var header transport = &layers.UDP{SrcPort: layers.UDPPort(from.Port()), DstPort: layers.UDPPort(to.Port())}
		if protocol == layers.IPProtocolTCP {
			seq, ack := w.tcp.advance(flow{from, to}, len(segment)), w.tcp.advance(flow{to, from}, 0)
			header = &layers.TCP{SrcPort: layers.TCPPort(from.Port()), DstPort: layers.TCPPort(to.Port()), Seq: seq, Ack: ack, ACK: true, PSH: true, Window: 65535}
		}
		buffer := gopacket.NewSerializeBuffer()
		_ = header.SetNetworkLayerForChecksum(ip)
		if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, ip, header, gopacket.Payload(segment)); err != nil {
			return err
		}
		frame := buffer.Bytes()
		if err := w.out.WritePacket(gopacket.CaptureInfo{Timestamp: e.Time, CaptureLength: len(frame), Length: len(frame)}, frame); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) flush() error {
	if w.out != nil && w.err == nil {
		w.err = w.out.Flush()
	}
	return w.err
}

// Close returns the first error of the capture's life.
func (w *Writer) Close() error {
	written, _ := w.file.Stat()
	if err := cmp.Or(w.flush(), w.file.Close()); err != nil {
		return err
	}
	// A Rebuild during the run has put a shorter file in this one's place.
	if named, _ := os.Stat(w.file.Name()); !os.SameFile(written, named) {
		return Rebuild(w.dir)
	}
	return nil
}
