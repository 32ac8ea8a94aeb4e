package handset

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/icholy/digest"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/security/aka"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/sipmsg"
)

type registrationState struct {
	registering, registered bool
	callID                  string
	cseq                    int
	serviceRoute            []sipmsg.Value

	challenge *digest.Challenge
	password  string
	count     int

	// The security agreement (TS 33.203 7.2). pcscf is invalid until there is one.
	own            ipsec.End
	securityServer []sipmsg.Value
	pcscf          netip.AddrPort
	removeESP      func() error
}

// identities are the ISIM's, or without one those of TS 23.003 13.
func (h *Handset) identities() (domain, impu, impi string) {
	if imsi := h.config.IMSI; h.varies(OtherStartUp) && h.config.SecAgree {
		domain = fmt.Sprintf("ims.mnc0%s.mcc%s.3gppnetwork.org", imsi[3:5], imsi[:3])
		return domain, "sip:" + imsi + "@" + domain, imsi + "@" + domain
	}
	return h.config.Domain, h.config.IMPU, h.config.IMPI
}

func (h *Handset) newRegister() *sipmsg.Message {
	s := h.session
	s.registering, s.callID, s.cseq = true, cmp.Or(s.callID, sipmsg.Token()), s.cseq+1
	domain, impu, _ := h.identities()
	m := sipmsg.NewRequest("REGISTER", "sip:"+domain, impu, impu, 70)
	m.Set("Call-ID", s.callID)
	m.Set("CSeq", strconv.Itoa(s.cseq)+" REGISTER")
	contact, icsis := h.contact()+";expires=600000", []string(nil)
	for _, c := range s.clients {
		contact, icsis = contact+";"+c.service.MediaTag(), append(icsis, c.service.ICSI())
	}
	tags := sipmsg.FeatureTag(mc.ICSITag, icsis...)
	if len(s.clients) == 0 {
		tags = telephonyTags()
	}
	m.Add("Contact", contact+";"+tags+";audio;video")
	m.Add("Supported", "path, timer")
	if h.config.SecAgree {
		h.offerSecurity(m)
	}
	return m
}

// register follows TS 24.229 5.1.1.2 and 5.1.1.4.
func (h *Handset) register() { h.sendRegister(h.newRegister(), "", nil) }

// sendRegister adds the credentials, with extra after them. done, unless nil, follows the 200.
func (h *Handset) sendRegister(m *sipmsg.Message, extra string, done func()) {
	s := h.session
	domain, _, impi := h.identities()
	s.count++
	if s.challenge != nil {
		md5 := *s.challenge
		md5.Algorithm = "MD5"
		credentials, err := digest.Digest(&md5, digest.Options{
			Method: m.Method, URI: m.URI, Username: impi, Password: s.password, Count: s.count,
		})
		if err != nil {
			return
		}
		credentials.Algorithm = s.challenge.Algorithm
		m.Add("Authorization", credentials.String()+extra)
	} else {
		m.Add("Authorization", emptyCredentials(impi, domain, "", m.URI))
	}
	h.send(m, h.afterLatency(func(r *sipmsg.Message) {
		switch {
		case r == nil:
			s.registering = false
		case r.Status == 200 && done != nil:
			done()
		case r.Status == 200:
			h.onRegistered(r)
		case r.Status == 401:
			h.answerChallenge(r)
		}
	}))
}

func emptyCredentials(impi, realm, nonce, uri string) string {
	return fmt.Sprintf(`Digest username=%q, realm=%q, nonce=%q, uri=%q, response=""`, impi, realm, nonce, uri)
}

func (h *Handset) onRegistered(r *sipmsg.Message) {
	s, first := h.session, !h.session.registered
	s.registered, s.serviceRoute = true, r.Values("Service-Route")
	if h.varies(Reregisters) || h.varies(NewCallID) {
		h.after(12*time.Second, func() {
			if h.varies(NewCallID) {
				s.callID, s.cseq = "", 0
			}
			h.register()
		})
	}
	if first { // 5.1.1.3
		m := h.newRequest("SUBSCRIBE", h.config.IMPU)
		m.Add("Contact", h.contact())
		m.Add("Event", reginfo.Event)
		m.Add("Accept", reginfo.Type)
		m.Add("Expires", "600000")
		h.subscribe(m, func(sipmsg.Parts) {})
		h.configure()
	}
	if first && h.varies(Voicemail) {
		h.useTelephony()
	}
	if first && h.varies(Refreshes) {
		h.keepRefreshing()
	}
}

func (h *Handset) answerChallenge(r *sipmsg.Message) {
	s := h.session
	challenge, err := digest.ParseChallenge(r.Get("WWW-Authenticate"))
	if err != nil {
		return
	}
	s.challenge, s.password, s.count = challenge, h.config.Password, 0
	if !strings.EqualFold(challenge.Algorithm, "AKAv1-MD5") {
		h.register()
		return
	}
	nonce, _ := base64.StdEncoding.DecodeString(challenge.Nonce)
	if len(nonce) < 32 {
		return
	}
	card, random := aka.Card{K: h.behaviour.imsKey, OPc: h.config.OPc}, [16]byte(nonce)
	v, sqn, err := card.Authenticate(random, [16]byte(nonce[16:]))
	switch {
	case err != nil: // 5.1.1.5.3
		m := h.newRegister()
		_, _, impi := h.identities()
		m.Add("Authorization", emptyCredentials(impi, challenge.Realm, challenge.Nonce, m.URI))
		h.send(m, nil)
	case sqn <= h.sqn.Load():
		auts := card.AUTS(random, h.sqn.Load())
		s.password, s.own = "", ipsec.End{}
		h.sendRegister(h.newRegister(), fmt.Sprintf(", auts=%q", base64.StdEncoding.EncodeToString(auts[:])), nil)
	default:
		h.sqn.Store(sqn)
		if h.varies(ShortRES) {
			v.RES = v.RES[:6]
		}
		s.password = h.behaviour.akaPassword(v.RES)
		if !h.config.SecAgree || h.agree(r.Values("Security-Server"), v) {
			h.register()
		}
	}
}
