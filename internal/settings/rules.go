package settings

import (
	"fmt"
	"slices"
	"strings"

	"mcxbench/internal/wire/sipmsg"
)

// complete fills in the defaults that depend on other keys.
func (s *Settings) complete(o Origins) {
	if port := strings.ToLower(s.UE.AT.Port); port == None || port == Virtual {
		s.UE.AT.Port = port
	}
	virtual := s.UE.AT.Port == Virtual
	if !o.Given("ue.mmi.driver") {
		s.UE.MMI.Driver = None
		if virtual {
			s.UE.MMI.Driver = Virtual
		}
	}
	s.hurryVirtual(o)
	s.UE.MMI.complete(o)
	s.GNSS.completeLocations(o)
	s.Identities.deriveIMPI()
	for i := range s.Identities.Others {
		s.Identities.Others[i].deriveIMPI()
	}
	s.completeNetwork(o, virtual)
}

func (u *User) deriveIMPI() {
	if u.IMPI == "" {
		_, u.IMPI, _ = strings.Cut(string(u.IMPU), ":")
	}
}

// rule is a rule that spans keys.
type rule struct {
	broken       bool
	key, message string
}

// check holds the rules that span keys. The first one that is broken is the error.
func (s *Settings) check(o Origins, fromFile bool) error {
	if fromFile {
		for _, key := range []string{"ue.at.port", "cells.driver", "gnss.driver"} {
			if !o.Given(key) {
				return o.Errorf(key, "this key is missing; name the device, or say none or virtual")
			}
		}
	}
	for _, rule := range slices.Concat(s.impuRules(), s.ueRules(), s.instrumentRules(o), s.networkRules(o), []rule{
		{s.Name == "", "name", "the name is empty"},
		{len(s.Virtual.Faults)+len(s.Virtual.Variations) > 0 && len(s.VirtualDevices()) == 0, "virtual.faults", "this bench has no virtual device"},
		{s.Media.FirstPort%2 != 0, "media.first_port", "RTP needs an even port"},
		{s.Media.Release != 16 && s.Media.Release != 18, "media.release", "want 16 or 18"},
		{s.duplicateUser(), "identities.others", "two users have the same impu"},
		{s.Influx.URL != "" && s.Influx.Bucket == "", "influx.bucket", "influx.url needs a bucket"},
		{strings.ContainsFunc(s.Influx.Token, func(r rune) bool { return r < ' ' }), "influx.token", "the token holds a control character"},
	}) {
		if rule.broken {
			return o.Errorf(rule.key, "%s", rule.message)
		}
	}
	return nil
}

// impuRules hold each public user identity to SIP, which the type that it shares with the MC IDs does not.
func (s *Settings) impuRules() (rules []rule) {
	key := "identities.impu"
	for _, u := range s.Users() {
		if err := SIPURI(u.IMPU).Validate(); err != nil {
			rules = append(rules, rule{true, key, err.Error()})
		}
		key = "identities.others"
	}
	return rules
}

// Users lists the handset's user first.
func (s *Settings) Users() []User {
	return slices.Concat([]User{s.Identities.User}, s.Identities.Others)
}

func (s *Settings) duplicateUser() bool {
	users := s.Users()
	for i, u := range users {
		if slices.ContainsFunc(users[:i], func(v User) bool { return sipmsg.SameURI(string(u.IMPU), string(v.IMPU)) }) {
			return true
		}
	}
	return false
}

// Deviations lists the settings that weaken a check or a protection of TS 36.579-1.
func (s *Settings) Deviations() []string {
	t, mcx, full := s.Tolerances, s.MCX, s.MCX.Bootstrap == Full
	var list []string
	for _, d := range []struct {
		holds bool
		text  string
	}{
		{s.IMS.Auth != AKA, "ims.auth=" + s.IMS.Auth + ": no IMS AKA"},
		{!s.IMS.IPsec, "ims.ipsec=false: SIP is not protected"},
		{s.MCX.Bootstrap != Full, "mcx.bootstrap=preshared: no sign-in, key management or documents"},
		{!s.MCX.EncryptXML, "mcx.encrypt_xml=false: XML elements may be in clear"},
		{!s.MCX.SignXML, "mcx.sign_xml=false: XML bodies are not signed"},
		{!s.MCX.ProtectMedia, "mcx.protect_media=false: media and its control are not protected"},
		{full && !mcx.KMSSecurity, "mcx.kms_security=false: the KMS does not sign its responses or wrap its keys"},
		{full && mcx.KeyPeriod != tableKeyPeriod, "mcx.key_period=" + mcx.KeyPeriod.String() + ": under 30 days"},
		{full && mcx.GMKParameters == Bare, "mcx.gmk_parameters=bare: they are not framed as in table 5.5.9.1-3"},
		{s.Cells.Driver == None, "cells.driver=none: ECGIs are not compared, and Route and P-Access-Network-Info are not demanded"},
		{s.GNSS.Driver == None, "gnss.driver=none: coordinates are not compared"},
		{t.Timer > specified.Timer, fmt.Sprintf("tolerances.timer=%v: wider than %v", t.Timer, specified.Timer)},
		{t.Latitude > specified.Latitude, fmt.Sprintf("tolerances.latitude=%g: wider than %g degrees", t.Latitude, specified.Latitude)},
		{t.Longitude > specified.Longitude, fmt.Sprintf("tolerances.longitude=%g: wider than %g degrees", t.Longitude, specified.Longitude)},
	} {
		if d.holds {
			list = append(list, d.text)
		}
	}
	return append(list, s.allowanceDeviations()...)
}
