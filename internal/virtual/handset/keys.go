package handset

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// keyState is what the KMS has given. It may outlive a session, and the zero value holds nothing.
type keyState struct {
	kms  identity.Certificate
	keys map[userPeriod]identity.KeySet
}

// userPeriod names a key set.
type userPeriod struct {
	user   string
	period uint64
}

// keep stores a key set, and forgets those from before the period that precedes it.
func (k *keyState) keep(set identity.KeySet) {
	if k.keys == nil {
		k.keys = map[userPeriod]identity.KeySet{}
	}
	maps.DeleteFunc(k.keys, func(old userPeriod, _ identity.KeySet) bool { return old.period+1 < set.PeriodNumber })
	k.keys[userPeriod{set.UserURI, set.PeriodNumber}] = set
}

// getKeys is TS 33.180 D.2.3 and D.2.4.
func (h *Handset) getKeys() error {
	if err := h.askKMS(kms.Request{Operation: kms.Init}); err != nil {
		return err
	}
	if !h.varies(KeysByPeriod) {
		return h.askKMS(kms.Request{Operation: kms.KeyProv})
	}
	for _, c := range h.session.clients {
		request := kms.Request{Operation: kms.KeyProv, User: h.config.ServiceIDs[c.service], Time: h.now()}
		if err := h.askKMS(request); err != nil {
			return err
		}
	}
	return nil
}

// askKMS keeps whatever the answer holds.
func (h *Handset) askKMS(request kms.Request) error {
	s, b := h.session, h.config.Bootstrap
	host := find(s.initial, "kms")
	var signed webBody
	if h.varies(OtherStartUp) && !b.NoKMSSecurity {
		signed.xml = request.Sign(b.KMSUser, host, h.now(), kms.Derive(b.KMSUser, b.TrK, &b.InK))
	}
	body, err := h.fetchAsUser(http.MethodPost, "https://"+host+request.Path(), signed)
	if err != nil {
		return err
	}
	response, err := h.readKMSResponse(body)
	if err != nil {
		return err
	}
	if response.Certificate != nil {
		s.kms = identity.Certificate(*response.Certificate)
	}
	for _, set := range response.KeySets {
		s.keep(identity.KeySet(set))
	}
	return nil
}

func (h *Handset) readKMSResponse(body []byte) (kms.Response, error) {
	b := h.config.Bootstrap
	if b.NoKMSSecurity {
		return kms.ParsePlain(body)
	}
	return kms.Parse(body, kms.Derive(b.KMSUser, b.TrK, &b.InK))
}

// keysAt gives the user's keys for the period of a time, and fetches them if the handset lacks them.
func (h *Handset) keysAt(service mc.Service, at time.Time) (identity.KeySet, error) {
	s, user := h.session, h.config.ServiceIDs[service]
	wanted := userPeriod{user, s.kms.PeriodNumber(at)}
	if set, has := s.keys[wanted]; has {
		return set, nil
	}
	if err := h.askKMS(kms.Request{Operation: kms.KeyProv, User: user, Time: at}); err != nil {
		return identity.KeySet{}, err
	}
	set, has := s.keys[wanted]
	if !has {
		return set, fmt.Errorf("the KMS gave no keys of period %d", wanted.period)
	}
	return set, nil
}

// cskPart is the upload of TS 33.180 9.2.1.3. Without keys it is empty, which the server refuses.
func (h *Handset) cskPart(service mc.Service, to string, csk mikey.Key) sipmsg.Part {
	var message []byte
	now, seal := h.now(), mikey.SealCSK
	if h.varies(OtherStartUp) {
		seal = mikey.SealCSKWithPolicy
	}
	if keys, err := h.keysAt(service, now); err == nil {
		message, _ = seal(h.session.kms, keys, to, csk, now)
	}
	if !h.varies(OtherStartUp) {
		message = []byte(base64.StdEncoding.EncodeToString(message))
	}
	return sipmsg.Part{Type: mikey.Type, Content: message}
}

// takeKey opens the key of a group.
func (h *Handset) takeKey(service mc.Service, group string, data []byte) {
	s := h.session
	message, err := mikey.Parse(data)
	if err != nil {
		return
	}
	keys, err := h.keysAt(service, message.Time)
	if err != nil {
		return
	}
	if gmk, err := message.Open(s.kms, find(s.initial, "gms"), keys); err == nil {
		s.gmks[group] = gmk
	}
}
