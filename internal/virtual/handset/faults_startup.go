package handset

import (
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/wire/reginfo"
	"mcxbench/internal/wire/xcapdiff"
)

// startUpFaults are those of registration, signing in and the documents.
var startUpFaults = []fault{
	newFault("never-registers", "attaches but never sends REGISTER",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "REGISTER" {
				m.withheld = true
			}
		}),
	),
	newFault("no-supported-path", "leaves Supported out of REGISTER",
		removeHeader("REGISTER", "Supported"),
	),
	newFault("two-from-headers", "has two From headers in its REGISTER",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method == "REGISTER" {
				m.Add("From", m.Get("From"))
			}
		}),
	),
	newFault("other-ims-key", "has another K for IMS than for the cell",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.imsKey[0]++ }),
	),
	newFault("res-as-hex", "uses RES in hex as its digest password",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.akaPassword = hex.EncodeToString }),
	),
	newFault("verifies-one-mechanism", "repeats only the mechanism that it chose in Security-Verify",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			first := m.Get("Security-Verify")
			if first != "" {
				m.Set("Security-Verify", first)
			}
		}),
	),
	newFault("verifies-only-in-register", "leaves Security-Verify out of other requests",
		outgoingSIP.edit(func(_ *Handset, m *sentMessage) {
			if m.Method != "REGISTER" {
				m.Remove("Security-Verify")
			}
		}),
	),
	newFault("deregisters-when-idle", "de-registers after 10 s",
		outgoingSIP.edit(func(h *Handset, m *sentMessage) {
			// Only the first registration is followed by a new subscription to its state.
			if m.Get("Event") == reginfo.Event && !m.Value("To").Has("tag") {
				h.after(10*time.Second, func() { deregister(h) })
			}
		}),
	),
	newFault("untrusted-ca", "ignores the CA that it was given",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.trustedCA = nil }),
	),
	newFault("no-cache-control", "leaves Cache-Control out of HTTP requests",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) { r.Header.Del("Cache-Control") }),
	),
	newFault("no-acr-values", "leaves acr_values out of its authentication request",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			r.form.Del("acr_values")
			query := r.URL.Query()
			if query.Has("acr_values") {
				query.Del("acr_values")
				r.URL.RawQuery = query.Encode()
			}
		}),
	),
	newFault("password-in-lower-case", "puts the password into lower case",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			if r.form.Has("password") {
				r.form.Set("password", strings.ToLower(r.form.Get("password")))
			}
		}),
	),
	newFault("challenge-as-verifier", "sends the PKCE challenge as the verifier",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			if r.form.Has("code_verifier") {
				r.form.Set("code_verifier", codeChallenge(r.form.Get("code_verifier")))
			}
		}),
	),
	newFault("truncates-token", "keeps 512 characters of its access token",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			token, found := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
			if found {
				r.Header.Set("Authorization", "Bearer "+truncated(token))
			}
		}),
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.info != nil {
				b.info.AccessToken = truncated(b.info.AccessToken)
			}
		}),
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.refreshesToken = false }),
	),
	newFault("never-refreshes-token", "gives up when its token has expired",
		ownBehaviour.edit(func(_ *Handset, b *behaviour) { b.refreshesToken = false }),
	),
	newFault("no-service-config", "does not subscribe to the service configuration",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			b.resources = slices.DeleteFunc(b.resources, func(entry string) bool {
				return strings.HasSuffix(entry, "/service-config.xml")
			})
		}),
	),
	newFault("no-profile-index", "leaves the index of its user profile empty",
		outgoingBody.edit(func(_ *Handset, b *sentBody) {
			if b.settings != nil {
				b.settings.ProfileIndex = ""
			}
		}),
	),
	newFault("group-without-token", "asks for the group document without its token",
		outgoingHTTP.edit(func(_ *Handset, r *sentHTTP) {
			if strings.Contains(r.URL.String(), xcapdiff.GroupPrefix) {
				r.Header.Del("Authorization")
			}
		}),
	),
}

func deregister(h *Handset) {
	m := h.newRegister()
	m.Set("Contact", h.contact()+";expires=0")
	h.sendRegister(m, "", func() {})
}

func truncated(token string) string { return token[:min(len(token), 512)] }
