package ss

import (
	"bytes"
	"encoding/binary"
	"slices"

	"mcxbench/internal/record"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

func (s *Server) trace(p sipstack.Packet) {
	packet := &record.Packet{
		Sent: p.Sent, Transport: string(p.Peer.Transport), Local: p.Local.String(), Remote: p.Peer.Addr.String(),
	}
	packet.SetData(p.Data)
	if s.reveal {
		s.decrypt(packet, p.Data)
	}
	s.record.Add(record.Event{Time: p.At, SIP: packet})
}

func (s *Server) decrypt(packet *record.Packet, data []byte) {
	s.mu.Lock()
	known := s.recent
	s.mu.Unlock()
	var carried []*xmlenc.Key
	if !packet.Sent {
		carried = s.keysCarriedBy(data)
	}
	for _, piece := range xmlenc.Reveal(string(data), slices.Concat(carried, known)) {
		packet.Pieces = append(packet.Pieces, record.Piece(piece))
	}
	if packet.IsOpened() && carried == nil && packet.Bytes == nil {
		packet.Decrypted, packet.Pieces = string(packet.Opened()), nil
	}
}

// keysCarriedBy opens the CSKs of a request for the record alone, since a request is recorded before it is served.
// Serving it does not repeat the work: package sakke keeps the result.
func (s *Server) keysCarriedBy(data []byte) (keys []*xmlenc.Key) {
	if s.Core == nil || !bytes.Contains(bytes.ToLower(data), []byte(mikey.Type)) {
		return nil
	}
	request, err := sipmsg.Parse(data)
	if err != nil {
		return nil
	}
	parts, _ := request.Parts()
	for _, part := range parts {
		if part.Type != mikey.Type {
			continue
		}
		message, err := mikey.Read(mikey.Unwrap(part.Content))
		if err != nil {
			continue
		}
		csk, err := message.Decapsulate(s.Core.KMS.Certificate, s.Core.KMS.KeySet(request.URI, message.Time))
		if err != nil {
			continue
		}
		for _, service := range mc.Services { // the full bootstrap has one user
			keys = append(keys, xmlenc.NewKey(forXML(csk), s.settings.Identities.ServiceID(service)))
		}
	}
	return keys
}

func forXML(csk mikey.Key) xmlenc.CSK {
	return xmlenc.CSK{ID: [4]byte(binary.BigEndian.AppendUint32(nil, csk.ID)), Key: csk.Key}
}
