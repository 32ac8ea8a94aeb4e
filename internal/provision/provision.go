// Package provision writes out what a real handset must be given before it can use a bench.
package provision

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"mcxbench/internal/clock"
	"mcxbench/internal/csc"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/mc"
)

// provisioning is handset.json. Its names are the PIXITs and constants of TS 36.579-5.
type provisioning struct {
	Format int    `json:"format"`
	PCSCF  string `json:"pcscf"`
	Auth   string `json:"ims_auth"`
	IPsec  bool   `json:"ipsec"`
	// CA tells which keys these are. doctor and the report show the same.
	CA string `json:"ca_sha256"`

	HomeDomain    settings.Domain `json:"px_MCX_SIP_HomeDomain_A"`
	IMPU          settings.URI    `json:"px_MCX_SIP_PublicUserId_A_1"`
	IMPI          string          `json:"px_MCX_SIP_PrivateUserId_A"`
	MCPTTID       settings.URI    `json:"px_MCPTT_ID_User_A"`
	MCVideoID     settings.URI    `json:"px_MCVideo_ID_User_A"`
	MCPTTServer   string          `json:"tsc_MCPTT_PublicServiceId_A"`
	MCVideoServer string          `json:"tsc_MCVideo_PublicServiceId_A"`
	APN           string          `json:"px_MCX_APN"`

	MCPTTParticipating   string `json:"tsc_MCPTT_PublicServiceId_PF_A"`
	MCVideoParticipating string `json:"tsc_MCVideo_PublicServiceId_PF_A"`

	InitialConfig string `json:"initial_ue_config_url"`
	User          string `json:"px_MCX_User_A_username"`
	Password      string `json:"px_MCX_User_A_password"`
	ClientID      string `json:"px_MCX_OAuth_ClientId_A"`
	RedirectURI   string `json:"px_MCX_OAuth_RedirectURI_A"`
	KMS           string `json:"tsc_MCX_KMS_Hostname"`
	KMSUser       string `json:"tsc_MCX_MC_ID_User_A"`
	KMSSecurity   bool   `json:"kms_security"` // without it the four keys below are not used
	TrKID         string `json:"px_MCX_TrK_ID"`
	TrK           string `json:"px_MCX_TrK"`
	InKID         string `json:"px_MCX_InK_ID"`
	InK           string `json:"px_MCX_InK"`
}

func newProvisioning(s *settings.Settings, core *csc.Core) provisioning {
	user, mcx := s.Identities.User, s.MCX
	return provisioning{
		Format: 1,
		PCSCF:  s.IMS.Listen.String(),
		Auth:   s.IMS.Auth,
		IPsec:  s.IMS.IPsec,
		CA:     core.Fingerprint(),

		HomeDomain:    s.IMS.Domain,
		IMPU:          user.IMPU,
		IMPI:          user.IMPI,
		MCPTTID:       user.MCPTTID,
		MCVideoID:     user.MCVideoID,
		MCPTTServer:   s.PSI(mc.MCPTT),
		MCVideoServer: s.PSI(mc.MCVideo),
		APN:           mcx.APN,

		MCPTTParticipating:   s.ParticipatingPSI(mc.MCPTT),
		MCVideoParticipating: s.ParticipatingPSI(mc.MCVideo),

		InitialConfig: core.InitialConfigURL(),
		User:          mcx.Login.User,
		Password:      mcx.Login.Password,
		ClientID:      mcx.OAuth.ClientID,
		RedirectURI:   mcx.OAuth.RedirectURI,
		KMS:           core.KMS.URI,
		KMSUser:       mcx.KMSUser,
		KMSSecurity:   mcx.KMSSecurity,
		TrKID:         fmt.Sprintf("%x", core.TrK.ID),
		TrK:           fmt.Sprintf("%x", core.TrK.Key),
		InKID:         fmt.Sprintf("%x", core.InK.ID),
		InK:           fmt.Sprintf("%x", core.InK.Key),
	}
}

// Write puts private files into a folder, and returns their names. It makes the bench's keys if they do not exist yet.
// say hears which keys they are.
func Write(s *settings.Settings, dir string, say func(string)) ([]string, error) {
	switch {
	case s.UE.AT.Port == settings.Virtual:
		return nil, errors.New("the virtual handset needs no provisioning; " +
			"give the bench file of a real one with --config")
	case s.MCX.Bootstrap != settings.Full:
		return nil, errors.New("mcx.bootstrap is preshared, so the bench file itself holds all that the client needs")
	}
	core, err := csc.Open(s, clock.Wall{})
	if err != nil {
		return nil, err
	}
	say("Keys: " + core.Origin())
	if core.IsNew() {
		say("These keys are new. A handset that has others will not trust them; mcx.key_dir names the folder of the keys")
	}
	var summary bytes.Buffer
	encoder := json.NewEncoder(&summary)
	encoder.SetEscapeHTML(false) // people copy from it
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(newProvisioning(s, core)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	files := map[string][]byte{
		"handset.json":          summary.Bytes(),
		"initial-ue-config.xml": core.InitialConfiguration(),
		"token-key.pem":         core.TokenKey(),
	}
	if s.MCX.TLS.Certificate == "" {
		files["ca.pem"] = core.CA()
	}
	var names []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(dir, name)
		_ = os.Remove(path) // an old one would keep its permissions
		if err := os.WriteFile(path, files[name], 0o600); err != nil {
			return names, err
		}
		names = append(names, path)
	}
	return names, core.MarkProvisioned()
}
