package settings

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcxbench/internal/record"
	"mcxbench/internal/wire/mc"
)

// Report is the head of the report. It changes no verdict, so a resume may give it anew.
type Report struct {
	Lab      string `key:"lab" is:"public"`
	Operator string `key:"operator" is:"public"`
	Sample   string `key:"sample" is:"public"`
	Note     string `key:"note" is:"public"`
}

func isOfReport(key string) bool { return strings.HasPrefix(key, "report.") }

// Setup describes the bench for the record. The caller adds the program.
func (s *Settings) Setup() *record.Setup {
	values := s.shown()
	return &record.Setup{
		Bench:   s.Name,
		Head:    record.Head(s.Report),
		PICS:    s.PICS.declared(),
		PIXIT:   s.pixitValues(values),
		Changed: s.changed(values),
	}
}

// shown returns the public values as a user would write them. The forms of flat are fixed by the stored plans.
func (s *Settings) shown() map[string]string {
	values := s.flat()
	m := s.MCX
	for key, id := range map[string]KeyID{"csk": m.CSK.ID, "gmk": m.GMK.ID, "pck": m.PCK.ID, "trk": m.TrK.ID, "ink": m.InK.ID} {
		values["mcx."+key+".id"] = ""
		if id != (KeyID{}) {
			values["mcx."+key+".id"] = fmt.Sprintf("%x", id)
		}
	}
	lists := map[string][]string{"faults": s.Virtual.Faults, "variations": s.Virtual.Variations, "without": s.Virtual.Without}
	for key, list := range lists {
		values["virtual."+key] = strings.Join(list, ", ")
	}
	if s.GNSS.StartTime.IsZero() {
		values["gnss.start_time"] = "now"
	}
	values["mcx.listen.token"] = m.Listen.Token.String()
	return values
}

// changed lists each key that the user gave another value than it would have had. Of a secret it tells only
// that it was given, since even to say that it equals its default would tell its value.
func (s *Settings) changed(values map[string]string) (list []record.Setting) {
	for _, key := range Keys() {
		if !s.origins.Given(key) || isOfReport(key) {
			continue
		}
		value, isPublic := values[key]
		if !isPublic {
			list = append(list, record.Setting{Key: key, Secret: true})
			continue
		}
		if standard := s.origins.without(key).settings().shown()[key]; value != standard {
			list = append(list, record.Setting{Key: key, Value: value, Default: standard})
		}
		for _, item := range slices.Sorted(maps.Keys(values)) {
			if strings.HasPrefix(item, key+".") { // of a list of sections
				list = append(list, record.Setting{Key: item, Value: values[item]})
			}
		}
	}
	return list
}

func (p PICS) declared() (list []record.Setting) {
	unnamed := declaration{key: "pre_established_session", holds: p.PreEstablishedSession}
	for _, d := range append(p.declarations(), unnamed) {
		list = append(list, record.Setting{Name: string(d.item), Key: "pics." + d.key, Value: fmt.Sprint(d.holds)})
	}
	return list
}

// pixit is an item of TS 36.579-5 9.2 or of TS 34.229-3 B.1.1, and the key that holds it.
type pixit struct{ name, key string }

func pixits() []pixit {
	list := []pixit{
		{"px_MCX_DomainName_Organization_A", "mcx.domain"},
		{"px_MCX_APN", "mcx.apn"},
		{"px_MCX_SIP_HomeDomain_A", "ims.domain"},
		{"px_MCX_SIP_PublicUserId_A_1", "identities.impu"},
		{"px_MCX_SIP_PrivateUserId_A", "identities.impi"},
		{"px_IMS_IPSecAlgorithm", "ims.integrity"},
		{"px_IMS_CiphAlgo_Def", "ims.encryption"},
		{"px_MCX_User_A_username", "mcx.login.user"},
		{"px_MCX_User_A_password", "mcx.login.password"},
		{"px_MCX_OAuth_ClientId_A", "mcx.oauth.client_id"},
		{"px_MCX_OAuth_RedirectURI_A", "mcx.oauth.redirect_uri"},
		{"px_MCX_TokenRsaPrivateKey", "mcx.oauth.token_key"},
		{"px_MCX_TrK_ID", "mcx.trk.id"},
		{"px_MCX_TrK", "mcx.trk.key"},
		{"px_MCX_InK_ID", "mcx.ink.id"},
		{"px_MCX_InK", "mcx.ink.key"},
		{"px_MCX_InitialConfigServer_IPAddress and _Port", "mcx.listen.config"},
		{"px_MCX_IdMS_auth_IPAddress and _Port", "mcx.listen.auth"},
		{"px_MCX_IdMS_token_IPAddress and _Port", "mcx.listen.token"},
		{"px_MCX_HTTP_Proxy_IPAddress and _Port", "mcx.listen.proxy"},
		{"px_MCX_IdMS_auth_, _IdMS_token_ and _HTTP_Proxy_Certificate", "mcx.tls.certificate"},
	}
	for _, service := range mc.Services {
		name, key := "px_"+service.Name(), "identities."+string(service)
		list = append(list,
			pixit{name + "_ID_User_A", key + "_id"},
			pixit{name + "_ID_User_B", key + ".user_b"},
			pixit{name + "_ID_User_C", key + ".user_c"},
			pixit{name + "_ID_User_D", key + ".user_d"},
			pixit{name + "_Group_A_ID", key + ".group_a"},
			pixit{name + "_Group_B_ID", key + ".group_b"},
			pixit{name + "_Group_T_ID", key + ".group_t"},
		)
	}
	return list
}

func (s *Settings) pixitValues(values map[string]string) (list []record.Setting) {
	for _, p := range pixits() {
		value, isPublic := values[p.key]
		list = append(list, record.Setting{Name: p.name, Key: p.key, Value: value, Secret: !isPublic})
	}
	return list
}
