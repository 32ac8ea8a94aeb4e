// Package capture derives the two captures from the events of a run: the traffic of the SS as it crossed the wire,
// and the same in clear. Their payloads and times are those that the SS saw, and HTTP is without its TLS.
package capture

import (
	"cmp"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"mcxbench/internal/record"
)

// The captures' files in a run folder.
const (
	Name      = "capture.pcapng"
	ClearName = "capture-clear.pcapng"
)

// Writer is a record.Sink.
type Writer struct {
	dir                 string
	wireFile, clearFile *os.File // nil in a Rebuild
	toWire, toClear     io.Writer

	begun bool
	wire  wireCapture
	clear clearCapture
	err   error
}

// Create starts the captures of a run folder afresh.
func Create(dir string) (*Writer, error) {
	wireFile, err := os.Create(filepath.Join(dir, Name))
	if err != nil {
		return nil, err
	}
	clearFile, err := os.Create(filepath.Join(dir, ClearName))
	if err != nil {
		_ = wireFile.Close()
		return nil, err
	}
	return &Writer{dir: dir, wireFile: wireFile, clearFile: clearFile, toWire: wireFile, toClear: clearFile}, nil
}

// Rebuild makes the captures of a run folder again from its journal.
func Rebuild(dir string) error {
	return record.Replace(filepath.Join(dir, Name), func(toWire io.Writer) error {
		return record.Replace(filepath.Join(dir, ClearName), func(toClear io.Writer) error {
			w := &Writer{toWire: toWire, toClear: toClear}
			return cmp.Or(record.Skim(dir, w), w.flush())
		})
	})
}

// Take implements record.Sink.
func (w *Writer) Take(e record.Event) {
	w.clear.follow(e)
	switch m, isMessage := messageOf(e); {
	case w.err != nil:
	case e.RunStart != nil && !w.begun:
		bench := "bench " + e.RunStart.Bench
		if e.RunStart.Virtual {
			bench += " (virtual)"
		}
		w.begun, w.err = true, cmp.Or(w.wire.begin(w.toWire, bench), w.clear.begin(w.toClear, bench))
	case !w.begun:
	case isMessage:
		w.err = cmp.Or(w.wire.write(m), w.clear.write(m))
	case e.CaseEnd != nil:
		_ = w.flush() // it keeps its error
	}
}

func (w *Writer) flush() error {
	if w.begun && w.err == nil {
		w.err = cmp.Or(w.wire.flush(), w.clear.flush())
	}
	return w.err
}

// Close returns the first error of the captures' life.
func (w *Writer) Close() error {
	replaced := isReplaced(w.wireFile) || isReplaced(w.clearFile)
	if err := cmp.Or(w.flush(), w.wireFile.Close(), w.clearFile.Close()); err != nil {
		return err
	}
	if replaced {
		return Rebuild(w.dir)
	}
	return nil
}

// isReplaced reports whether a Rebuild during the run has put a shorter file in this one's place.
func isReplaced(file *os.File) bool {
	written, _ := file.Stat()
	named, _ := os.Stat(file.Name())
	return !os.SameFile(written, named)
}

func newSection(to io.Writer, link layers.LinkType, comment string) (*pcapgo.NgWriter, error) {
	return pcapgo.NewNgWriterInterface(to,
		pcapgo.NgInterface{Name: "SS", LinkType: link, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "mcxbench", Comment: comment}})
}

// protocol is the name of a dissector of Wireshark.
type protocol string

const (
	protocolSIP  protocol = "sip"
	protocolHTTP protocol = "http"
	protocolRTP  protocol = "rtp"
	protocolRTCP protocol = "rtcp"
	protocolSTUN protocol = "stun-udp"
	protocolNone protocol = "data"
)

// message is a packet of the journal with its addresses read.
type message struct {
	*record.Packet
	at       time.Time
	from, to netip.AddrPort
	protocol protocol // empty on the media plane, where the content tells
}

func messageOf(e record.Event) (m message, ok bool) {
	m = message{Packet: cmp.Or(e.SIP, e.HTTP, e.Media), at: e.Time}
	switch {
	case m.Packet == nil:
		return m, false
	case e.SIP != nil:
		m.protocol = protocolSIP
	case e.HTTP != nil:
		m.protocol = protocolHTTP
	}
	m.from, _ = netip.ParseAddrPort(m.Remote)
	m.to, _ = netip.ParseAddrPort(m.Local)
	if m.Sent {
		m.from, m.to = m.to, m.from
	}
	return m, m.from.IsValid() && m.to.IsValid() && m.from.Addr().Is4() == m.to.Addr().Is4()
}

func (m message) overTCP() bool { return m.Transport == "TCP" || m.protocol == protocolHTTP }

func (m message) info(frame []byte) gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: m.at, CaptureLength: len(frame), Length: len(frame)}
}
