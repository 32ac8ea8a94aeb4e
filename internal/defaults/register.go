package defaults

import (
	"slices"
	"strconv"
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
		requestLine(),
		Check(RequestURI.Like("sip:other.example"), Is(HomeURI)),
		Check(registeredDomain, Is(DerivedDomains)).When(DerivedIdentities),
		Check(Header("Route").Like("<sip:other.example;lr>"), Absent),
		viaProtocol(),
		viaHost(),
		viaPort().When(If(ViaTransport, Is("UDP"))),
		Check(fromURI, Is(IMPU)),
		Check(fromTag, AnyValue),
		Check(toURI, Is(IMPU)),
		Check(ToTag, Absent),
		contactHost(),
		contactPort(),
		contactFeatures(service),
		expiryRows(),
		Check(Tokens("Supported").Named("Supported path"), Lists("path")),
		Check(Tokens("Supported").Named("Supported timer"), Lists("timer")),
		Unchecked("CSeq", "any value that can be read"),
		Check(CSeqNumber, Is(NextRegisterSeq)).When(FollowsRegister),
		Unchecked("Call-ID", "any value that can be read"),
		securityRows(),
		authorizationRows(),
		maxForwards(),
		accessNetworkInfo(),
		unlistedPreferredIdentity(),
		registerBodyRows(service),
	)}
})

// registerBodyRows let one REGISTER ask for the authorisation of several services.
func registerBodyRows(service mc.Service) Rows {
	ofAuthorisation := []string{
		mc.MCPTT.InfoType(), mc.MCVideo.InfoType(), "application/vnd.3gpp.mcdata-info+xml", mikey.Type, mc.SignedType,
	}
	allowed := Rule(Words("a part of a service authorisation, or one marked optional"), func(got string, _ Context) bool {
		return slices.Contains(ofAuthorisation, got) || strings.HasSuffix(got, OptionalPart)
	})
	return Join(
		contentLength(),
		Check(OtherParts(), Absent).When(Not(Config)).
			Waive(Each(allowed), "any REGISTER may ask for a service authorisation, or have an optional part"),
		Join(
			Check(ContentType, Is(multipartMixed)),
			// A REGISTER with no part at all is a refresh, so only a body that cannot be read breaks this.
			Check(AllParts.Like(strconv.Itoa(sipmsg.MaxParts+1)), someParts).Stops(),
			oneInfoPart(service),
			oneCSKPart(),
			oneSignaturePart(),
			noOtherParts(ofAuthorisation...),
			infoPart(service),
			mikeyPart(service),
			signaturePart(service),
		).When(Config),
	)
}

// securityRows demand nothing of a client that shows no sign of sec-agree, on a bench that lets it do without.
func securityRows() Rows {
	const offerWords = "ipsec-3gpp with ESP in transport mode, hmac-sha-1-96, des-ede3-cbc or aes-cbc, " +
		"two SPIs and two ports"
	offers, require := Header("Security-Client").ComparedBy(sipmsg.SameMechanism), Tokens("Require")
	offersSecurity := Either(DemandsIPsec, SecAgree, If(offers, Present), If(require, Lists("sec-agree")))
	return Join(
		Rows{
			Check(require, Lists("sec-agree")),
			Check(Tokens("Proxy-Require"), Lists("sec-agree")),
			Check(offers, Some(Rule(Words(offerWords), isDefaultOffer))),
		}.When(offersSecurity),
		Check(offers.Named("Security-Client, repeated"), Sequence(FirstSecurityClient)).
			When(CompletesAgreement).Per("TS 24.229 5.1.1.5.1"),
		Check(Header("Security-Verify").Like("ipsec-3gpp"), Absent).When(RegisterInitial),
		Check(Header("Security-Verify").ComparedBy(sipmsg.SameMechanism), Sequence(AgreedMechanisms)).When(SecAgree),
	)
}

func isDefaultOffer(text string, _ Context) bool {
	v := sipmsg.ParseValue(text)
	p := sipmsg.MechanismParams(v)
	arePair := func(client, server string, bits int) bool {
		c, errC := strconv.ParseUint(p[client], 10, bits)
		s, errS := strconv.ParseUint(p[server], 10, bits)
		return errC == nil && errS == nil && c > 0 && s > 0 && c != s // TS 33.203 7.1
	}
	return strings.EqualFold(v.Main, "ipsec-3gpp") && p["prot"] == "esp" && p["mod"] == "trans" &&
		p["alg"] == "hmac-sha-1-96" && (p["ealg"] == "des-ede3-cbc" || p["ealg"] == "aes-cbc") &&
		arePair("spi-c", "spi-s", 32) && arePair("port-c", "port-s", 16)
}

// registeredDomain selects the host of the identity that is registered.
var registeredDomain = toURI.Narrow("home domain", Piece{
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
	header := expiresHeader.Like("3600")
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
