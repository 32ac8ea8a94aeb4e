package record

// Piece is what stands in clear for Length bytes of a message, from the offset At on.
type Piece struct {
	At     int    `json:"at"`
	Length int    `json:"length"`
	Text   string `json:"text"`
}

// IsOpened reports whether the record has the packet without its protection too.
func (p *Packet) IsOpened() bool { return p.Decrypted != "" || p.Clear != nil || p.Pieces != nil }

// Opened is the packet without its protection, as far as the bench could take that off.
func (p *Packet) Opened() []byte {
	switch {
	case p.Clear != nil:
		return p.Clear
	case p.Decrypted != "":
		return []byte(p.Decrypted)
	}
	data, done := p.Data(), 0
	if p.Pieces == nil {
		return data
	}
	var opened []byte
	for _, piece := range p.Pieces {
		if piece.At < done || piece.Length < 0 || piece.Length > len(data)-piece.At {
			return data
		}
		opened = append(append(opened, data[done:piece.At]...), piece.Text...)
		done = piece.At + piece.Length
	}
	return append(opened, data[done:]...)
}
