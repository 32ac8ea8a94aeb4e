package settings

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/wire/mc"
)

// The choices of ims.auth, mcx.bootstrap and mcx.gmk_parameters that the code asks for.
const (
	AKA    = "aka"
	Digest = "digest"
	Full   = "full"
	Bare   = "bare"
)

// tableKeyPeriod is the UserKeyPeriod of TS 36.579-1 5.5.4.10.6.
const tableKeyPeriod = 2592000 * time.Second

// MCX is the application side of the SS.
type MCX struct {
	Domain           Domain             `key:"domain" is:"public"`
	Bootstrap        string             `key:"bootstrap" is:"public" choices:"full,preshared"`
	CSK              PresharedKey       `key:"csk"`
	GMK              PresharedKey       `key:"gmk"`
	PCK              PresharedKey       `key:"pck"`
	EncryptXML       bool               `key:"encrypt_xml" is:"public"`
	SignXML          bool               `key:"sign_xml" is:"public"`
	ProtectMedia     bool               `key:"protect_media" is:"public"`
	ResourcePriority ResourcePriorities `key:"resource_priority"`

	// The rest is for the full bootstrap.
	APN    string `key:"apn" is:"public"`
	Listen struct {
		Config Address `key:"config" is:"public"`
		Auth   Address `key:"auth" is:"public"`
		// Token is no secret, but the stored plans of the first release list it as one.
		Token Address `key:"token" is:"secret"`
		Proxy Address `key:"proxy" is:"public"`
	} `key:"listen"`
	Login struct {
		User     string `key:"user" is:"public"`
		Password string `key:"password" is:"secret"`
	} `key:"login"`
	OAuth struct {
		ClientID      string        `key:"client_id" is:"public"`
		RedirectURI   string        `key:"redirect_uri" is:"public"`
		TokenLifetime time.Duration `key:"token_lifetime" is:"public" min:"1s"`
		TokenKey      string        `key:"token_key" is:"secret"`
	} `key:"oauth"`
	TLS struct {
		Certificate string `key:"certificate" is:"public"`
		Key         string `key:"key" is:"secret"`
	} `key:"tls"`
	TrK       TransportKey `key:"trk"`
	InK       TransportKey `key:"ink"`
	KMSUser   string       `key:"kms_user" is:"public"`
	KeyDir    string       `key:"key_dir" is:"public"`
	Documents Documents    `key:"documents"`

	KMSSecurity   bool          `key:"kms_security" is:"public"`
	KeyPeriod     time.Duration `key:"key_period" is:"public" min:"1s"`
	GMKParameters string        `key:"gmk_parameters" is:"public" choices:"table,bare"`
}

// PresharedKey is a key that MIKEY would otherwise carry.
type PresharedKey struct {
	ID   KeyID  `key:"id" is:"public"`
	Key  Key128 `key:"key" is:"secret"`
	Rand Key128 `key:"rand" is:"secret"`
}

// MIKEY is the key as MIKEY would have given it.
func (k PresharedKey) MIKEY() mikey.Key {
	return mikey.Key{ID: binary.BigEndian.Uint32(k.ID[:]), Key: k.Key, Rand: k.Rand[:]}
}

// TransportKey protects what the KMS sends. The zero value stands for one that the bench makes.
type TransportKey struct {
	ID  KeyID  `key:"id" is:"public"`
	Key Key256 `key:"key" is:"secret"`
}

// Documents name the lab's own files, which are served instead of the defaults.
type Documents struct {
	InitialConfig string           `key:"initial_ue_config" is:"public"`
	MCPTT         ServiceDocuments `key:"mcptt"`
	MCVideo       ServiceDocuments `key:"mcvideo"`
}

// ServiceDocuments are those of one service.
type ServiceDocuments struct {
	UEConfig      string `key:"ue_config" is:"public"`
	UserProfile   string `key:"user_profile" is:"public"`
	ServiceConfig string `key:"service_config" is:"public"`
	Group         string `key:"group" is:"public"`
}

// defaultMCX has the PIXIT defaults of TS 36.579-5 9.2, and the priorities of TS 36.579-1 5.5.8.8.
func defaultMCX() MCX {
	m := MCX{
		Domain: "example.org", Bootstrap: Full, EncryptXML: true, SignXML: true, ProtectMedia: true, APN: "mcx-apn",
		ResourcePriority: ResourcePriorities{"mcpttp.7", "mcpttp.4", "mcpttp.0"},
		KMSSecurity:      true, KeyPeriod: tableKeyPeriod, GMKParameters: "table",
	}
	m.Login.User, m.Login.Password = "MCPTT#U01", "psw@MCPTT&7"
	m.OAuth.ClientID, m.OAuth.RedirectURI, m.OAuth.TokenLifetime = "mcx-client", "http://client.example/callback", 7199*time.Second
	return m
}

func (m *MCX) listeners() map[string]*Address {
	return map[string]*Address{"config": &m.Listen.Config, "auth": &m.Listen.Auth, "token": &m.Listen.Token, "proxy": &m.Listen.Proxy}
}

func (m *MCX) files() []*string {
	files := []*string{&m.OAuth.TokenKey, &m.TLS.Certificate, &m.TLS.Key, &m.KeyDir, &m.Documents.InitialConfig}
	for _, d := range []*ServiceDocuments{&m.Documents.MCPTT, &m.Documents.MCVideo} {
		files = append(files, &d.UEConfig, &d.UserProfile, &d.ServiceConfig, &d.Group)
	}
	return files
}

func (s *Settings) completeNetwork(o Origins, virtual bool) {
	ims, mcx := &s.IMS, &s.MCX
	mcx.KMSUser = cmp.Or(mcx.KMSUser, mcx.Login.User)
	for _, name := range mcx.files() {
		*name = o.resolve(*name)
	}
	for name, port := range map[string]uint16{"config": 8440, "auth": 8441, "token": 8442, "proxy": 8443} {
		if virtual {
			port = 0
		}
		if !o.Given("mcx.listen." + name) {
			mcx.listeners()[name].AddrPort = netip.AddrPortFrom(ims.Listen.Addr(), port)
		}
	}
	if !virtual {
		if !o.Given("ims.ipsec") {
			ims.IPsec = ims.Auth == AKA
		}
		if !o.Given("mcx.protect_media") && mcx.Bootstrap != Full {
			mcx.ProtectMedia = o.Given("mcx.gmk.key")
		}
		if dir, err := os.UserConfigDir(); err == nil && mcx.KeyDir == "" {
			mcx.KeyDir = filepath.Join(dir, "mcxbench")
		}
		return
	}
	// The virtual handset is told these, so nobody has to choose them.
	if !o.Given("ims.listen") {
		ims.Listen.AddrPort = netip.AddrPortFrom(ims.Listen.Addr(), 0)
	}
	if !o.Given("ims.port_c") && !o.Given("ims.port_s") {
		ims.PortC, ims.PortS = 0, 0
	}
	if s.Identities.Password == "" {
		s.Identities.Password = rand.Text()
	}
	for key, k := range map[string]*PresharedKey{"mcx.csk": &mcx.CSK, "mcx.gmk": &mcx.GMK, "mcx.pck": &mcx.PCK} {
		if !o.Given(key + ".key") {
			rand.Read(k.Key[:])
		}
	}
	if !o.Given("mcx.csk.id") {
		mcx.CSK.ID = KeyID{0x20, 0, 0, 1} // purpose tag 2, TS 33.180 annex G
	}
	if !o.Given("mcx.pck.id") {
		mcx.PCK.ID = KeyID{0x10, 0, 0, 1} // purpose tag 1
	}
}

func (s *Settings) networkRules(o Origins) []rule {
	ims, mcx, virtual := s.IMS, &s.MCX, s.UE.AT.Port == Virtual
	full, noPassword := mcx.Bootstrap == Full, func(u User) bool { return u.Password == "" }
	lacks := func(key string, fields ...string) bool {
		return !full && !virtual && slices.ContainsFunc(fields, func(f string) bool { return !o.Given(key + "." + f) })
	}
	rules := []rule{
		{ims.IPsec && ims.Auth != AKA, "ims.ipsec", "IPsec takes its keys from ims.auth: aka"},
		{ims.Auth == AKA && ims.PortC != 0 && ims.PortC == ims.PortS, "ims.port_c", "the two protected ports must differ"},
		{ims.Auth == Digest && noPassword(s.Identities.User), "identities.password", "ims.auth: digest needs the user's password; it can also come from " + envName("identities.password")},
		{ims.Auth == Digest && slices.ContainsFunc(s.Identities.Others, noPassword), "identities.others", "ims.auth: digest needs a password for each user"},
		{len(s.Identities.Others) > 0 && (ims.Auth == AKA || full), "identities.others", "the bench has one USIM and one login; for more users set ims.auth to digest or none, and mcx.bootstrap to preshared"},
		{(mcx.EncryptXML || mcx.SignXML) && lacks("mcx.csk", "id", "key"), "mcx.csk.key", "mcx.encrypt_xml and mcx.sign_xml need the id and key of the CSK that the client holds"},
		{mcx.ProtectMedia && (lacks("mcx.csk", "id", "key", "rand") || lacks("mcx.gmk", "id", "key", "rand")), "mcx.protect_media",
			"with mcx.bootstrap: preshared it needs the id, key and rand of mcx.csk and of mcx.gmk; or set it to false"},
		{full && (o.Given("mcx.csk.key") || o.Given("mcx.gmk.key")), "mcx.bootstrap", "it is full, so the keys under mcx.csk and mcx.gmk would not be used; say preshared"},
		{full && o.Given("mcx.pck.key"), "mcx.bootstrap",
			"it is full, so the key under mcx.pck would not be used; say preshared"},
		{o.Given("mcx.pck.key") && lacks("mcx.pck", "id", "rand"), "mcx.pck.key", "give the id and the rand of the PCK too"},
		{!full && !virtual && (o.Given("mcx.pck.id") || o.Given("mcx.pck.rand")) && !o.Given("mcx.pck.key"), "mcx.pck.key",
			"give the key of the PCK too"},
		{full && !virtual && mcx.KeyDir == "", "mcx.key_dir", "this account has no folder for settings; name one for the bench's keys"},
		{(mcx.TLS.Certificate == "") != (mcx.TLS.Key == ""), "mcx.tls.key", "give both mcx.tls.certificate and mcx.tls.key, or neither"},
		{mcx.KeyPeriod%time.Second != 0, "mcx.key_period", "a KMS counts it in whole seconds"},
		{o.Given("mcx.trk.id") != o.Given("mcx.trk.key"), "mcx.trk.key", "give both the id and the key, or neither"},
		{o.Given("mcx.ink.id") != o.Given("mcx.ink.key"), "mcx.ink.key", "give both the id and the key, or neither"},
	}
	for _, v := range []struct{ key, text string }{{"mcx.apn", mcx.APN}, {"mcx.kms_user", mcx.KMSUser}, {"mcx.login.user", mcx.Login.User}, {"mcx.oauth.client_id", mcx.OAuth.ClientID}} {
		rules = append(rules, rule{strings.ContainsFunc(v.text, unicode.IsControl), v.key, "it holds a control character, which no document or token can carry"})
	}
	for _, name := range []string{"config", "auth", "token", "proxy"} {
		rules = append(rules, rule{full && mcx.listeners()[name].Addr().IsUnspecified(), "mcx.listen." + name, "the handset is told this address, so it cannot be a wildcard; give one here or in ims.listen"})
	}
	return rules
}

// PSI is the public service identity of an MC server (tsc_MCPTT_PublicServiceId_A of TS 36.579-5).
func (s *Settings) PSI(service mc.Service) string {
	return "sip:" + string(service) + "-server-A@" + string(s.MCX.Domain)
}

// ParticipatingPSI is the identity that the SS asserts in its location messages (tsc_MCPTT_PublicServiceId_PF_A).
func (s *Settings) ParticipatingPSI(service mc.Service) string {
	given := string(s.Identities.Peers(service).ParticipatingPSI)
	return cmp.Or(given, "sip:participating-"+string(service)+"-function-A@"+string(s.MCX.Domain))
}
