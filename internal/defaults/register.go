package defaults

import (
	"strings"

	"mcxbench/internal/security/mikey"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// Conditions of a REGISTER that table 5.5.2.13-1 takes for granted, or has in its comments.
const (
	WithAKA      Name = "ims.auth=aka"
	DemandsIPsec Name = "ims.ipsec"
	// DerivedIdentities holds for a client without an ISIM.
	DerivedIdentities Name = "derived from the IMSI"
	FollowsRegister   Name = "after a REGISTER"
	Challenged        Name = "after a 401"
	// CompletesAgreement holds for the first REGISTER after a 401 with Security-Server.
	CompletesAgreement Name = "completes sec-agree"
)

// The facts of a REGISTER.
var (
	HomeDomain          = Fact{Words: "the home domain"}
	HomeURI             = Fact{Words: "the SIP URI of the home domain"}
	DerivedDomains      = Fact{Words: "what TS 23.003 13.2 derives from the IMSI"}
	IMPI                = Fact{Words: "the private user identity"}
	OwnRequestURI       = Fact{Words: "the Request-URI of the REGISTER"}
	NextRegisterSeq     = Fact{Words: "one above the last REGISTER's"}
	FirstSecurityClient = Fact{Words: "that of the REGISTER that got the 401"}
	ChallengeRealm      = Fact{Words: "the realm of the 401"}
	ChallengeNonce      = Fact{Words: "the nonce of the 401"}
	ChallengeOpaque     = Fact{Words: "the opaque of the 401"}
	NonceCount          = Fact{Words: "how often the nonce has been used"}
	DigestResponse      = Fact{Words: "the digest of RFC 2617"}
)

// Register is table 5.5.2.13-1, without the rows of MCData.
var Register = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.13-1"), Title: "SIP REGISTER", Rows: Join(
		Unchecked("method", "it identifies the message"),
		Check(RequestURI.Like("sip:other.example"), Is(HomeURI)),
		Check(registeredDomain, Is(DerivedDomains)).When(DerivedIdentities),
		Check(Header("Route").Like("<sip:other.example;lr>"), Absent),
		Check(Header("From").URI(), Is(IMPU)),
		Check(Header("To").URI(), Is(IMPU)),
		Check(ToTag, Absent),
		expiryRows(),
		Check(Header("Supported").Named("Supported path"), Lists("path")),
		Check(Header("Supported").Named("Supported timer"), Lists("timer")),
		authorizationRows(),
		Join(infoPart(service), mikeyPart(service), signaturePart(service)).When(Config),
	)}
})

var _ = mikey.Type

// registeredDomain selects the host of the identity that is registered.
var registeredDomain = Header("To").URI().Narrow("home domain", Piece{
	Get: func(uri string) (string, bool) {
		parsed, err := sipmsg.ParseURI(uri)
		return parsed.Host, err == nil
	},
	Set: func(uri string, host *string) string {
		user, _, _ := strings.Cut(uri, "@")
		if host == nil {
			return user
		}
		return user + "@" + *host
	},
}).AnyCase().Like("ims.mnc999.mcc999.3gppnetwork.org")

// expiryRows want 600000 wherever it is given, and that it is given.
func expiryRows() Rows {
	param := Header("Contact").Param("expires").ComparedBy(SameNumber).Like("3600")
	header := Header("Expires").ComparedBy(SameNumber).Like("3600")
	expiry := param.Named("expiry")
	expiry.Get = func(s *Subject) ([]string, error) {
		values, err := param.Get(s)
		if len(values) == 0 {
			return header.Get(s)
		}
		return values, err
	}
	return Rows{
		Check(expiry, Is("600000")),
		Check(header, IfPresent(Is("600000"))).When(If(param, Present)),
	}
}

// authorizationRows has AKA's own rows apart, since ims.auth may be digest.
func authorizationRows() Rows {
	given := If(Credentials, Present)
	return Join(
		Check(Credentials, Is("Digest")).When(Either(WithAKA, Challenged)),
		Join(
			Check(Credential("username").ComparedBy(sipmsg.SamePrivateIdentity), Is(IMPI)).
				When(Either(RegisterInitial, Challenged)),
			Check(Credential("uri").ComparedBy(sipmsg.SameURI), Is(OwnRequestURI)),
			Rows{
				Check(Credential("realm").AnyCase(), Is(HomeDomain)),
				Check(Credential("nonce"), Is("")),
				Check(Credential("response"), Is("")),
				Unchecked("Authorization opaque, qop, cnonce, nc, algorithm", "any value, if present"),
			}.When(RegisterInitial),
			Rows{
				Check(Credential("realm"), Is(ChallengeRealm)),
				Check(Credential("nonce"), Is(ChallengeNonce)),
				Check(Credential("opaque"), Is(ChallengeOpaque)).When(WithAKA),
				Check(Credential("qop").AnyCase().Like("auth-int"), Is("auth")).When(WithAKA),
				Check(Credential("cnonce"), AnyValue).When(WithAKA),
				Check(Credential("nc").AnyCase().Like("00000009"), Is(NonceCount)).When(WithAKA),
				Check(Credential("algorithm").AnyCase().Like("MD5"), Is("AKAv1-MD5")).When(WithAKA),
				// The right digest would let a password be guessed from the results.
				Check(Credential("response").AnyCase().Hidden(), Is(DigestResponse)),
			}.When(Challenged),
		).When(given),
	)
}
