package record

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// maxDocuments is how many of the documents that were spelt out last a later line may refer to.
const maxDocuments = 64

// documents spares the journal the same configuration documents in every case. The first response that serves one
// has its body and a name for it; later ones have their headers and that name. Sinks never see the difference.
type documents struct{ recent []document }

type document struct{ name, body string }

const endOfHead = "\r\n\r\n"

func (d *documents) remember(name, body string) {
	d.recent = append(d.recent[max(0, len(d.recent)+1-maxDocuments):], document{name, body})
}

func (d *documents) find(name string) int {
	return slices.IndexFunc(d.recent, func(known document) bool { return known.name == name })
}

// fold returns an HTTP message as the journal stores it.
func (d *documents) fold(p *Packet) *Packet {
	head, body, _ := strings.Cut(p.Text, endOfHead)
	if !p.Sent || body == "" || !strings.Contains(head, "\r\nEtag: ") {
		return p
	}
	sum, folded := sha256.Sum256([]byte(body)), *p
	folded.Document = fmt.Sprintf("%x", sum[:8])
	if d.find(folded.Document) < 0 {
		d.remember(folded.Document, "")
	} else {
		folded.Text = head + endOfHead
	}
	return &folded
}

// unfold undoes fold. If the line with the body has been deleted, the message stays without one.
func (d *documents) unfold(p *Packet) {
	if p == nil || p.Document == "" {
		return
	}
	if _, body, _ := strings.Cut(p.Text, endOfHead); body != "" {
		d.remember(p.Document, body)
	} else if i := d.find(p.Document); i >= 0 {
		p.Text += d.recent[i].body
	}
	p.Document = ""
}
