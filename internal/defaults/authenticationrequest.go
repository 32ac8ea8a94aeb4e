package defaults

import (
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// The facts of the client at the identity server.
var (
	OAuthClientID    = Fact{Words: "mcx.oauth.client_id"}
	OAuthRedirectURI = Fact{Words: "mcx.oauth.redirect_uri"}
)

// authenticationRequest is table 5.5.4.10.1-1, with the names of RFC 6749 and RFC 7636. Other parameters and scopes
// may stand beside these.
var authenticationRequest = perService(func(service mc.Service) *Table {
	prefix := "3gpp:mc:" + strings.TrimPrefix(string(service), "mc")
	return &Table{Clause: part1("5.5.4.10.1-1"), Title: "Authentication Request", Rows: Rows{
		Check(FormField("response_type").Like("token"), Is("code")),
		Check(FormField("client_id"), Is(OAuthClientID)),
		scopeRow("openid"),
		scopeRow(prefix + "_service"),
		scopeRow(prefix + "_key_management_service"),
		scopeRow(prefix + "_config_management_service"),
		scopeRow(prefix + "_group_management_service"),
		Check(FormField("redirect_uri"), Is(OAuthRedirectURI)),
		Check(FormField("state"), AnyValue),
		Check(FormField("acr_values").SplitAt(" "), Lists("3gpp:acr:password")),
		Check(FormField("code_challenge"), AnyValue),
		Check(FormField("code_challenge_method").Like("plain"), Is("S256")),
	}}
})

func scopeRow(scope string) Row {
	field := FormField("scope").SplitAt(" ").Where("scope "+scope, func(item string) bool { return item == scope })
	return Check(field, Lists(scope))
}
