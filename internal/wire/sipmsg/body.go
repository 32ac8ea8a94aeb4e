package sipmsg

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"
)

// MaxParts is the limit of parts in one body.
const MaxParts = 32

// Part is a whole body, or one part of a multipart body.
type Part struct {
	Type    string // the media type alone, in lower case
	ID      string // Content-ID
	Content []byte
	// Handling is that of Content-Disposition, in lower case. "optional" lets the part be ignored (RFC 5621 8.2).
	Handling string
}

// Parts is the body of a message.
type Parts []Part

// Find returns the first part of a media type.
func (ps Parts) Find(mediaType string) (Part, bool) {
	if i := slices.IndexFunc(ps, func(p Part) bool { return p.Type == mediaType }); i >= 0 {
		return ps[i], true
	}
	return Part{}, false
}

// Parts returns the body: no part if it is empty, one if it is not multipart.
func (m *Message) Parts() (Parts, error) {
	if len(m.Body) == 0 {
		return nil, nil
	}
	mediaType, params, err := mime.ParseMediaType(m.Get("Content-Type"))
	if err != nil {
		return nil, fmt.Errorf("Content-Type %q: %w", m.Get("Content-Type"), err)
	}
	if !strings.HasPrefix(mediaType, "multipart/") {
		return Parts{{Type: mediaType, ID: m.Get("Content-ID"), Content: m.Body}}, nil
	}
	if parts := plainParts(m.Body, params["boundary"]); parts != nil {
		return parts, nil
	}
	return anyParts(m.Body, params["boundary"])
}

func anyParts(body []byte, boundary string) (parts Parts, _ error) {
	reader := multipart.NewReader(bytes.NewReader(body), boundary)
	for {
		next, err := reader.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF means that the closing boundary is missing
			return parts, nil
		}
		if err == nil && len(parts) == MaxParts {
			err = fmt.Errorf("more than %d parts", MaxParts)
		}
		var part Part
		if err == nil {
			part, err = readPart(next)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = fmt.Errorf("it ends before the closing boundary %q; check Content-Length", boundary)
		}
		if err != nil {
			return nil, fmt.Errorf("multipart body, part %d: %w", len(parts)+1, err)
		}
		parts = append(parts, part)
	}
}

func readPart(p *multipart.Part) (part Part, err error) {
	part = Part{Type: "text/plain", ID: p.Header.Get("Content-ID")} // the default of RFC 2046 5.1
	if contentType := p.Header.Get("Content-Type"); contentType != "" {
		if part.Type, _, err = mime.ParseMediaType(contentType); err != nil {
			return part, fmt.Errorf("Content-Type %q: %w", contentType, err)
		}
	}
	part.Handling = strings.ToLower(ParseValue(p.Header.Get("Content-Disposition")).Param("handling"))
	var content io.Reader = p
	if strings.EqualFold(p.Header.Get("Content-Transfer-Encoding"), "base64") {
		content = base64.NewDecoder(base64.StdEncoding, p)
	}
	part.Content, err = io.ReadAll(content)
	return part, err
}

// SetBody makes one part the whole body.
func (m *Message) SetBody(p Part) {
	m.Set("Content-Type", p.Type)
	m.Body = p.Content
}

// SetParts makes the body multipart/mixed.
func (m *Message) SetParts(parts ...Part) {
	boundary := Token()
	var b bytes.Buffer
	for _, p := range parts {
		fmt.Fprintf(&b, "--%s\r\nContent-Type: %s\r\n", boundary, oneLine(p.Type))
		if p.ID != "" {
			fmt.Fprintf(&b, "Content-ID: %s\r\n", oneLine(p.ID))
		}
		if p.Handling != "" {
			fmt.Fprintf(&b, "Content-Disposition: render;handling=%s\r\n", oneLine(p.Handling))
		}
		fmt.Fprintf(&b, "\r\n%s\r\n", p.Content)
	}
	fmt.Fprintf(&b, "--%s--\r\n", boundary)
	m.SetBody(Part{Type: "multipart/mixed;boundary=" + boundary, Content: b.Bytes()})
}
