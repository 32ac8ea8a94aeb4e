package handset

import (
	"errors"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/security/mikey"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/mcinfo"
	"mcxbench/internal/wire/sdp"
	"mcxbench/internal/wire/sipmsg"
)

// This file has what TS 24.281 10.2, 12.2, 13.2 and 15.2 add to a call, and TS 24.379 11.1.1, 11.1.2 and 11.1.6.
// A clause with no specification is of the first.

// privateProfile is what a user profile says of private calls. The zero value forbids nothing.
type privateProfile struct {
	inClear                         bool // its media
	noCalls, noEmergency            bool
	noRemoteAmbient, noLocalAmbient bool
	noAutomatic, noManual, noForce  bool
}

func readPrivateProfile(service mc.Service, root *etree.Element) privateProfile {
	forbids := func(what string) bool { return find(root, "allow-"+what) != "true" }
	ambient := service.Private().SessionTypes[mc.RemoteAmbient]
	return privateProfile{
		inClear:         forbids("private-call-media-protection"),
		noCalls:         forbids("private-call"),
		noEmergency:     forbids("emergency-private-call"),
		noRemoteAmbient: forbids("request-remote-initiated-" + ambient),
		noLocalAmbient:  forbids("request-locally-initiated-" + ambient),
		noAutomatic:     forbids("automatic-commencement"),
		noManual:        forbids("manual-commencement"),
		noForce:         forbids("force-auto-answer"),
	}
}

func (p privateProfile) permits(k callKind) bool {
	switch {
	case k.private == mc.NotPrivate:
		return true
	case !k.service.Private().Has(k.private):
		return false
	case k.private == mc.RemoteAmbient:
		return !p.noRemoteAmbient
	case k.private == mc.LocalAmbient:
		return !p.noLocalAmbient
	case p.noCalls, k.priority == mc.Emergency && p.noEmergency:
		return false
	case k.forced:
		return !p.noForce
	case k.manual:
		return !p.noManual
	}
	return !p.noAutomatic
}

// answerMode is the client's service setting, as a poc-settings body spells it.
func (p privateProfile) answerMode() string {
	if p.noAutomatic {
		return "manual"
	}
	return "automatic"
}

// privateState is what only a private call has.
type privateState struct {
	called     bool // the other user began it
	mayRelease bool // an ambient call

	protection *media.Protection // nil for media in clear
	pck        mikey.Key
	sealedPCK  []byte // of its own offers; nil before the first
}

func (c *call) isPrivate() bool { return c.private != mc.NotPrivate }

func (c *call) peer() string { return c.h.config.Directories[c.service].UserB }

// protectsMedia follows the user profile in a private call, and the group document in any other.
func (c *call) protectsMedia() bool {
	if c.isPrivate() && c.h.config.Bootstrap != nil {
		return !c.settings().private.inClear
	}
	return c.settings().protectMedia
}

// protectPrivately gives a new call a key of its own, as its caller would. The result is nil for media in clear.
func (c *call) protectPrivately() (_ *media.Protection, err error) {
	if !c.protectsMedia() {
		return nil, nil
	}
	c.pck = c.h.config.PCK
	if c.h.config.Bootstrap != nil {
		c.pck = mikey.NewPCK()
		if c.h.varies(CarriesROC) {
			c.pck.ROCRates[c.service.Private().CallerSession] = 3
		}
	}
	keys := c.privateKeys()
	c.protection, err = media.NewPrivateProtection(keys.control, keys.media, c.service, keys.asCaller)
	if keys.mediaInClear {
		c.protection.SendRTPInClear()
	}
	return c.protection, err
}

func (c *call) privateKeys() callKeys {
	keys := callKeys{control: c.h.csk(c.service), media: c.pck, asCaller: !c.called}
	keysOfCall.apply(c.h, &keys)
	return keys
}

// takePCK is step 4 of 10.2.2.2.2. A new call must bring a key, unless the key is preshared.
func (c *call) takePCK(offer []byte, from string) error {
	if c.protection == nil {
		return nil
	}
	isNew := c.description == nil
	text, _ := sdp.Split(offer) // it has been parsed
	switch messages := text.MediaKeys(); {
	case c.h.config.Bootstrap != nil && len(messages) > 0:
		pck, err := c.h.openPCK(c.service, messages[0], from)
		if err != nil {
			return err
		}
		isNew, c.pck = isNew || !pck.Equal(c.pck), pck
	case c.h.config.Bootstrap != nil && isNew:
		return errors.New("the offer has no key")
	}
	if !isNew {
		return nil
	}
	keys := c.privateKeys()
	c.sealedPCK = nil
	return c.protection.UsePCK(keys.media, c.service, keys.asCaller)
}

func (h *Handset) openPCK(service mc.Service, inBase64, from string) (mikey.Key, error) {
	pck, err := h.openKey(service, []byte(inBase64), from)
	if err == nil && pck.Purpose() != mikey.PCK {
		err = errors.New("the key is no PCK")
	}
	return pck, err
}

// sealPCK is step 8 of 10.2.2.2.1. Without keys the message is empty, which the other user refuses.
func (c *call) sealPCK() []byte {
	h, service, now := c.h, c.service, c.h.now()
	sent := sentPCK{key: c.pck, to: c.peer()}
	outgoingPCK.apply(h, &sent)
	keys, err := h.keysAt(service, now)
	if err != nil {
		return nil
	}
	var message []byte
	if h.varies(OtherBodies) || h.varies(CarriesROC) {
		message, _ = mikey.SealPCKWithPolicy(h.session.kms, keys, sent.to, sent.key, now, service.Private().CallerSession)
	} else {
		message, _ = mikey.SealPCK(h.session.kms, keys, sent.to, sent.key, now)
	}
	return message
}

// addToPrivateOffer is steps 3 and 5 of 6.2.1.
func (c *call) addToPrivateOffer(d *sdp.Session) {
	service := c.service
	if c.private.IsAmbient() {
		d.Find(service.Private().AmbientStream).Add('a', "%s", c.private.AmbientDirection(c.called))
	}
	if c.protection == nil || c.h.config.Bootstrap == nil {
		return
	}
	if c.sealedPCK == nil {
		c.sealedPCK = c.sealPCK()
	}
	if !c.h.varies(OtherBodies) {
		d.AddMIKEY(c.sealedPCK)
		return
	}
	for _, stream := range service.Profile().Streams {
		d.Find(stream.Kind).AddMIKEY(c.sealedPCK)
	}
}

// askForPrivateCall changes what askForCall has made of an INVITE for a group.
func (c *call) askForPrivateCall(m *sipmsg.Message, b *body) {
	initial, coreOnly := c.dialog == nil, c.h.varies(CoreOnly)
	switch {
	case initial && c.forced && coreOnly:
		m.Add("Priv-Answer-Mode", "Auto")
	case initial && c.forced:
		m.Remove("Answer-Mode")
		m.Add("Priv-Answer-Mode", c.service.Private().ForcedMode)
	case initial && !c.manual:
		m.Set("Answer-Mode", "Auto")
	}
	b.info.SessionType = c.service.Private().SessionTypes[c.private]
	b.info.RequestURI, b.info.ClientID = "", ""
	b.info.AmbientType = c.private.AmbientType()
	if initial || !coreOnly {
		b.resources = []string{c.peer()}
	}
}

// noteReleaseRight reads the server's INVITE or 200 (15.2.1.3).
func (c *call) noteReleaseRight(m *sipmsg.Message) {
	tag := c.service.Private().AmbientReleaseTag
	c.mayRelease = c.mayRelease || slices.ContainsFunc(m.Values("Feature-Caps"), func(v sipmsg.Value) bool {
		return v.Has(tag)
	})
}

// invitedPrivately is 10.2.2.2.2 and 15.2.1.2, for a call that has its dialog.
func (c *call) invitedPrivately(in *sipstack.Incoming, offer []byte, info mcinfo.Info) {
	h, m := c.h, in.Request
	c.called = true
	c.noteReleaseRight(m)
	if !c.acceptsPCK(in, offer, info) {
		c.end()
		return
	}
	mode := m.Value("Priv-Answer-Mode").Main
	switch {
	case mode != "":
	case c.settings().private.noAutomatic: // its own setting
		mode = "Manual"
	default:
		mode = m.Value("Answer-Mode").Main
	}
	if c.private.IsAmbient() || !strings.EqualFold(mode, "Manual") {
		c.answerAtOnce()
		return
	}
	h.show(mmi.ShowsIncomingCall)
	ringing := c.response(in, 180, "Ringing") // 6.2.3.2.1
	ringing.Add("Require", "timer")
	c.sendProvisional(in, ringing)
}

// acceptsPCK answers 488 if the key of an offer cannot be had.
func (c *call) acceptsPCK(in *sipstack.Incoming, offer []byte, info mcinfo.Info) bool {
	if c.takePCK(offer, info.CallingUserID) == nil {
		return true
	}
	c.h.respond(in, refuseKey(in.Request))
	return false
}

// beginPrivateMedia follows the 200 that sets the call up.
func (c *call) beginPrivateMedia() {
	switch {
	case c.duplex && c.h.behaviour.sendsMedia:
		c.source.Play(c.media, c.format)
	case c.duplex || !c.called:
	case c.private == mc.VideoPull: // 12.2.2.2
		c.enter(pendingRequest)
		c.retry(c.transmissionRequest(), 1, c.stillInState(), func() { c.enter(noPermission) })
	case c.private == mc.RemoteAmbient: // the caller has asked for it (6.4)
		c.enter(pendingRequest)
	}
}

// isViewed reports whether the user must be told nothing, since another is watching or listening
// (15.2.1.2, and TS 24.379 11.1.6.2.1).
func (h *Handset) isViewed() bool {
	c := h.current()
	return c != nil && c.private.Observes(c.called)
}

// offers reports whether a private call has an action at all.
func (c *call) offers(name mmi.Name) bool {
	switch name {
	case mmi.EndCall:
		return !c.private.IsAmbient() || c.mayRelease
	case mmi.RequestTransmission, mmi.PressTalkKey:
		return !c.duplex && !c.private.IsAmbient()
	case mmi.UpgradeToImminentPeril, mmi.SubscribeConference:
		return false
	default:
		return !c.h.isViewed()
	}
}
