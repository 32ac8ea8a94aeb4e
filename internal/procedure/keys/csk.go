// Package keys holds the procedures in which the SS renews a key.
package keys

import (
	"context"

	"mcxbench/internal/defaults"
	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/radio"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/settings"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/ss"
)

// Procedures are those of this package.
var Procedures = procedure.Family{"csk_download": procedure.Load[cskDownload]}

// cskDownload is procedure 5.3.33 of TS 36.579-1 with a new CSK. The SS takes no other key after it.
type cskDownload struct {
	procedure.Expects
	Forged bool `key:"forged"`
}

func (p *cskDownload) Describe() string {
	if p.Forged {
		return "The SS offers a CSK with a wrong signature, and the client refuses it"
	}
	return "The SS gives the client a new CSK (5.3.33)"
}

// Needs follows TS 24.379 7.3.7, by which a server renews the key only where it protects the XML.
func (p *cskDownload) Needs() []engine.Need {
	encrypts := procedure.Need("mcx.encrypt_xml: true", func(s *settings.Settings) bool { return s.MCX.EncryptXML })
	return []engine.Need{startup.NeedServers, encrypts}
}

func (p *cskDownload) Leaves(c *procedure.Postconditions) { c.Lasting = "a CSK that the SS has chosen" }

func (p *cskDownload) Run(ctx context.Context, s *procedure.Session) error {
	if err := s.Quiet(); err != nil {
		return err
	}
	b, err := s.Binding()
	if err != nil {
		return err
	}
	send := func(onResponse func(sipstack.Response)) (*sipstack.Outgoing, error) {
		return s.SS.SendCSK(b, ss.CSKDownload{Service: s.Service, Forged: p.Forged}, onResponse)
	}
	request := procedure.Request{Send: send, About: "with the CSK"}
	if p.Forged {
		request.About, request.Refusal = "with the forged CSK", defaults.ForgedCSKRefusal
	}
	if err := s.Transact(ctx, request); err != nil {
		return err
	}
	return radio.Release(ctx, s, radio.ReleaseWait, false)
}
