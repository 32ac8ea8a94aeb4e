package capture

import (
	"compress/gzip"
	"io"
)

// packer compresses a capture, which Wireshark reads as it is. Each case is a gzip member of its own (RFC 1952 2.2),
// so the file is whole between cases.
type packer struct {
	to     io.Writer
	gzip   *gzip.Writer
	isOpen bool
}

func (p *packer) Write(data []byte) (int, error) {
	switch {
	case p.gzip == nil:
		p.gzip, _ = gzip.NewWriterLevel(p.to, gzip.BestSpeed) // the level is valid
	case !p.isOpen:
		p.gzip.Reset(p.to)
	}
	p.isOpen = true
	return p.gzip.Write(data)
}

func (p *packer) endMember() error {
	if !p.isOpen {
		return nil
	}
	p.isOpen = false
	return p.gzip.Close()
}
