package csc

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"mcxbench/internal/wire/mc"
)

const refreshLifetime = 30 * 24 * time.Hour

// ErrStale matches the refusal of a token that has expired, or that this bench did not issue to its user.
// A client that has kept one may well try it, and must then recover.
var ErrStale = errors.New("the token is stale")

// ErrExpired marks a token that was good once. It matches ErrStale too.
var ErrExpired error = staleError{errors.New("has expired")}

// staleError makes an error match ErrStale, and leaves its words alone.
type staleError struct{ error }

func (staleError) Is(target error) bool { return target == ErrStale }

var (
	errNoToken = errors.New("it has no access token")
	errScope   = errors.New("lacks the scope")
)

// Scope is the end of a scope of TS 33.180 B.4.2.2.
type Scope string

// The scopes of a service.
const (
	ServiceScope Scope = "service"
	KeyScope     Scope = "key_management_service"
	ConfigScope  Scope = "config_management_service"
	GroupScope   Scope = "group_management_service"
)

// Of returns the whole scope.
func (s Scope) Of(service mc.Service) string {
	return "3gpp:mc:" + strings.TrimPrefix(string(service), "mc") + "_" + string(s)
}

// claims are those of TS 33.180 B.2.
type claims struct {
	jwt.RegisteredClaims
	MCPTTID   string `json:"mcptt_id,omitempty"`
	MCVideoID string `json:"mcvideo_id,omitempty"`
	Scope     string `json:"scope,omitempty"`
	ClientID  string `json:"client_id,omitempty"`
	Nonce     string `json:"nonce,omitempty"`
}

func init() { jwt.MarshalSingleStringAsArray = false }

// issue answers with the token response of TS 36.579-1 5.5.4.10.4. The access token has the scope, which a
// refresh may narrow, and the refresh token all that the user has granted (RFC 6749 6).
func (c *Core) issue(scope, granted, nonce string) reply {
	now, user, oauth := c.clock.Now(), c.settings.Identities.User, c.settings.MCX.OAuth
	access := claims{MCPTTID: user.ServiceID(mc.MCPTT), MCVideoID: user.ServiceID(mc.MCVideo)}
	access.ExpiresAt = jwt.NewNumericDate(now.Add(oauth.TokenLifetime))
	id, refresh := access, claims{Scope: granted}
	access.Scope, access.ClientID = scope, oauth.ClientID
	id.Subject, id.Audience, id.Issuer, id.IssuedAt, id.Nonce = "1234567890", []string{oauth.ClientID}, c.tokenEndpoint(), jwt.NewNumericDate(now), nonce
	refresh.ExpiresAt = jwt.NewNumericDate(now.Add(refreshLifetime))

	var errs []error
	kept := func(token string, err error) string {
		errs = append(errs, err)
		return token
	}
	signed := func(c claims) *jwt.Token {
		t := jwt.NewWithClaims(jwt.SigningMethodRS256, c)
		t.Header["kid"] = tokenKeyID
		return t
	}
	body, err := json.Marshal(struct {
		Access  string `json:"access_token"`
		Refresh string `json:"refresh_token"`
		ID      string `json:"id_token"`
		Type    string `json:"token_type"`
		Expires int    `json:"expires_in"`
	}{
		kept(signed(access).SignedString(c.token)), kept(jwt.NewWithClaims(jwt.SigningMethodHS256, refresh).SignedString(c.derive("refresh"))),
		kept(signed(id).SignedString(c.token)), "Bearer", int(oauth.TokenLifetime.Seconds()),
	})
	if err = errors.Join(append(errs, err)...); err != nil {
		return refuse(http.StatusInternalServerError, "the SS cannot sign a token: %w", err)
	}
	return reply{mediaType: "application/json;charset=UTF-8", body: body}
}

func (c *Core) tokenEndpoint() string { return "https://" + c.Addresses.Token.String() + TokenPath }

// signedToken is a token with the method that it must be signed by. Each method has one key.
type signedToken struct{ token, method string }

// parse checks a token's signature once, and its times at every use.
func (c *Core) parse(what, token, method string, key jwt.Keyfunc) (claims, error) {
	got, err := c.signedTokens.Get(signedToken{token, method}, func() (got claims, err error) {
		_, err = jwt.ParseWithClaims(token, &got, key, jwt.WithValidMethods([]string{method}), jwt.WithoutClaimsValidation())
		return got, err
	})
	if err == nil {
		if err = jwt.NewValidator(jwt.WithTimeFunc(c.clock.Now), jwt.WithExpirationRequired()).Validate(got); err != nil {
			err = fmt.Errorf("%w: %w", jwt.ErrTokenInvalidClaims, err)
		}
	}
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return got, fmt.Errorf("its %s %w", what, ErrExpired)
	case err != nil:
		return got, staleError{fmt.Errorf("its %s was not issued by this bench (%.120w)", what, err)}
	}
	return got, nil
}

func (c *Core) refreshScope(token string) (string, error) {
	got, err := c.parse("refresh token", token, "HS256", func(*jwt.Token) (any, error) { return c.derive("refresh"), nil })
	return got.Scope, err
}

// Verify demands a valid access token of the bench's user, with a scope of one of the services.
// The empty service, that of the initial configuration, stands for all.
func (c *Core) Verify(token string, scope Scope, services ...mc.Service) error {
	if slices.Contains(services, "") {
		services = mc.Services
	}
	_, err := c.grantedServices(token, scope, services)
	return err
}

// grantedServices gives those of the services that an access token has the scope for. None is an error.
func (c *Core) grantedServices(token string, scope Scope, services []mc.Service) (granted []mc.Service, _ error) {
	if token == "" {
		return nil, errNoToken
	}
	got, err := c.parse("access token", token, "RS256", func(*jwt.Token) (any, error) { return &c.token.PublicKey, nil })
	if err != nil {
		return nil, err
	}
	user := c.settings.Identities.User
	if got.MCPTTID != user.ServiceID(mc.MCPTT) || got.MCVideoID != user.ServiceID(mc.MCVideo) {
		return nil, staleError{errors.New("its access token is another user's")} // from before the bench file changed
	}
	for _, service := range services {
		if slices.Contains(strings.Fields(got.Scope), scope.Of(service)) {
			granted = append(granted, service)
		}
	}
	if len(granted) == 0 {
		return nil, fmt.Errorf("its access token %w %s", errScope, scope.Of(services[0]))
	}
	return granted, nil
}

// IssuedTokens lists the access token of a request if this bench has issued it, whatever its scope and its age.
// Tokens are signed and not stored, so there is no other list to compare one with.
func (c *Core) IssuedTokens(r *Request) []string {
	_, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	got, err := c.parse("access token", token, "RS256", func(*jwt.Token) (any, error) { return &c.token.PublicKey, nil })
	if err != nil && !errors.Is(err, ErrExpired) || got.ClientID == "" { // an ID token has the same signer
		return nil
	}
	return []string{token}
}

// bearer is the token of RFC 6750 2.1, or empty.
func bearer(r *Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// refuseBearer is RFC 6750 3.1, by which a client tells whether a new token would help.
func refuseBearer(err error) reply {
	status, challenge := http.StatusUnauthorized, `Bearer realm="mcxbench"`
	switch {
	case errors.Is(err, errNoToken):
	case errors.Is(err, errScope):
		status, challenge = http.StatusForbidden, challenge+`, error="insufficient_scope"`
	default:
		challenge += `, error="invalid_token"`
	}
	answer := refuse(status, "%w", err)
	answer.header = http.Header{"Www-Authenticate": {challenge}}
	return answer
}
