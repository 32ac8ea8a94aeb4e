package defaults

import (
	"slices"
	"strconv"
	"strings"

	"mcxbench/internal/security/mikey"
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// KeyFacts are those that differ between the MIKEY messages of the client.
type KeyFacts struct {
	// Examined holds if the SS has looked into the message, which it cannot without a KMS. The facts then have values.
	Examined                                   Name
	Sender, SenderUID, Recipient, RecipientUID Fact
	// Session lists the CS IDs that a crypto session may have.
	Session Fact
}

// CSKFacts are those of an upload of a CSK.
var CSKFacts = KeyFacts{
	Examined:     "the SS has a KMS",
	Sender:       Fact{Words: "user A's MC service ID"},
	SenderUID:    Fact{Words: "the UID of user A"},
	Recipient:    Fact{Words: "the Request-URI"},
	RecipientUID: Fact{Words: "the UID of the Request-URI"},
	Session:      Fact{Words: "the CS ID of a CSK"},
}

// The facts of any MIKEY message that has been examined.
var (
	KMSOfUsers = Fact{Words: "the KMS"}
	// The arithmetic is slow, so the rows take its results from the SS.
	VerifiedECCSI = Fact{Words: "the signatures that the SS has verified"}
	OpenedSAKKE   = Fact{Words: "the SAKKE data that the SS has opened"}
)

// The values of CSKFacts.Session. The table has only MCPTT's, and TS 33.180 E.4.2 gives MCVideo its own: there both pass.
const (
	MCPTTCryptoSession   = "6"
	MCVideoCryptoSession = "8"
)

// mikeyPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func mikeyPart(mc.Service) Rows {
	return Join(
		Body(Content(mikey.Type), cskUploadTable).When(CSKFacts.Examined),
		Unchecked("MIKEY message", "without a KMS the bench takes no CSK").
			When(If(Part(mikey.Type), Present), Not(CSKFacts.Examined)),
	)
}

var cskUploadTable = &Table{Clause: part1("5.5.9.1-1"), Title: "MIKEY-SAKKE I_MESSAGE with the UE's CSK",
	Rows: mikeyRows(CSKFacts, "2", "the Request-URI", Check(cryptoSessionCount, Is("0", "1")))}

// mikeyRows are those that the tables of a CSK and a PCK share. purpose is the first digit of the key's ID.
func mikeyRows(facts KeyFacts, purpose, recipient string, sessionCount Row) Rows {
	return Join(
		Check(MIKEYChain, Present).Stops(),
		Check(MIKEYEnd, Is("SIGN")), // note 1
		mikeyHeaderRows(facts, purpose, sessionCount),

		Check(MIKEYType("TS Type", MIKEYPayloads(mikey.PayloadTime)), Is("0")),
		Unchecked("MIKEY TS Value", "any value"),
		// The table's value is 16, and its comment says at least that.
		Check(MIKEYPayloads(mikey.PayloadRand).Length("RAND len", func(p *mikey.Payload) *[]byte { return &p.Data }).Like("15"),
			Number(16, 255)),
		Unchecked("MIKEY RAND", "one value cannot show that it is random"),

		mikeyUserRows("IDRi", mikey.RoleInitiator, mikey.RoleInitiatorUID, facts.Sender, facts.SenderUID),
		mikeyUserRows("IDRr", mikey.RoleResponder, mikey.RoleResponderUID, facts.Recipient, facts.RecipientUID),
		mikeyKMSRows("IDRkmsi", mikey.RoleInitiatorKMS),
		mikeyKMSRows("IDRkmsr", mikey.RoleResponderKMS),
		mikeyPolicyRows().When(hasCryptoSession),

		Check(sakkePayload.Number("SAKKE params", func(p *mikey.Payload) *int { return &p.ParameterSet }), Is("1")),
		Check(MIKEYType("ID scheme", sakkePayload).Like("1"), Is("2")),
		Check(MIKEYOctets("SAKKE data", sakkePayload).Hidden().Like(strings.Repeat("04", 273)),
			passedBySS(OpenedSAKKE, "a key that is encapsulated for "+recipient)),

		Check(MIKEYType("S type", signPayload).Like("1"), Is("2")),
		Check(MIKEYOctets("S data", signPayload).Like(strings.Repeat("04", 129)),
			passedBySS(VerifiedECCSI, "a valid ECCSI signature of the user that IDRi must name")),

		Check(MIKEYOtherPayloads(mikey.RoleInitiator, mikey.RoleResponder, mikey.RoleInitiatorKMS, mikey.RoleResponderKMS,
			mikey.RoleInitiatorUID, mikey.RoleResponderUID).Like("ID"), Absent).
			Waive(Each(Is("EXT")), "TS 33.180 E.1.2 allows key parameters and SAKKE-to-self"),
		Unchecked("MIKEY Next payload and lengths", "with a wrong one the payloads cannot be read"),
	)
}

var (
	sakkePayload = MIKEYPayloads(mikey.PayloadSAKKE)
	signPayload  = MIKEYPayloads(mikey.PayloadSign)

	cryptoSessionCount = MIKEYHeader.Number("#CS", func(l *mikey.Layout) *int { return &l.SessionCount }).Like("2")
	csIDMapType        = MIKEYHeader.Number("CS ID map type", func(l *mikey.Layout) *int { return &l.MapType }).Like("1", "2")
	hasCryptoSession   = All(If(cryptoSessionCount, Is("1")), If(csIDMapType, Is("2")))
)

func mikeyHeaderRows(facts KeyFacts, purpose string, sessionCount Row) Rows {
	return Join(
		Check(MIKEYHeader.Number("version", func(l *mikey.Layout) *int { return &l.Version }), Is("1")),
		Check(MIKEYHeader.Number("Data Type", func(l *mikey.Layout) *int { return &l.DataType }), Is("26")),
		Check(MIKEYHeader.Number("V", func(l *mikey.Layout) *int { return &l.V }), Is("0")),
		Check(MIKEYHeader.Number("PRF func", func(l *mikey.Layout) *int { return &l.PRF }).Like("0"), Is("1")),
		Check(MIKEYCSBID.Like("10000001", "20000001"), Form("eight digits that begin with "+purpose, purpose+`[0-9a-f]{7}`)),
		sessionCount,
		Check(csIDMapType, Is("1")),
		Check(csIDMapType, Is("2")).When(Not(If(cryptoSessionCount, Is("0")))),
		Join(
			Check(MIKEYSessions.Number("CS ID", func(s *mikey.Session) *int { return &s.ID }).Like("7"), Is(facts.Session)),
			Check(MIKEYSessions.Number("Prot type", func(s *mikey.Session) *int { return &s.Protocol }), Is("0")),
			Check(MIKEYSessions.Length("#P", func(s *mikey.Session) *[]byte { return &s.Policies }), Is("1")),
			// It is empty, or an SSRC. With the S flag a ROC and a SEQ follow that.
			Check(MIKEYSessionData.Like("10 with S=0"), Is("0 with S=0", "4 with S=0", "0 with S=1", "10 with S=1")),
			Unchecked("MIKEY S, SSRC, ROC, SEQ and SPI", "any value"),
		).When(hasCryptoSession),
	)
}

func mikeyRole(name string, payloads MIKEYPlace[mikey.Payload]) Selector {
	return payloads.Number(name+" ID Role", func(p *mikey.Payload) *int { return &p.Role }).Like("3")
}

// mikeyUserRows are those of IDRi or IDRr.
func mikeyUserRows(name string, role, hiddenRole int, uri, uid Fact) Rows {
	const reading = "TS 33.180 E.4.1 lets a UID hide the identity"
	payloads := MIKEYPayloads(mikey.PayloadIDR, role, hiddenRole)
	return Rows{
		Check(mikeyRole(name, payloads), Lists(strconv.Itoa(role))).Waive(Is(strconv.Itoa(hiddenRole)), reading),
		Check(MIKEYType(name+" ID Type", payloads), Each(Is("1"))),
		Check(MIKEYIdentity(name+" ID data", payloads), Each(Is(uri))).Waive(Each(Is(uri, uid)), reading),
	}
}

// mikeyKMSRows are those of IDRkmsi or IDRkmsr.
func mikeyKMSRows(name string, role int) Rows {
	payloads := MIKEYPayloads(mikey.PayloadIDR, role)
	return Rows{
		Check(mikeyRole(name, payloads), Is(strconv.Itoa(role))),
		Check(MIKEYType(name+" ID Type", payloads), Each(Is("1"))),
		Check(MIKEYIdentity(name+" ID data", payloads), Each(Is(KMSOfUsers))),
	}
}

// mikeyPolicyRows are those of the Security Properties payload. It may have more parameters than these.
func mikeyPolicyRows() Rows {
	return Rows{
		Check(MIKEYPolicyNumber, ListRule(Words("one SP payload with the Policy_no_1 of the header"), isOne)),
		Check(MIKEYType("SP Prot type", MIKEYPolicy), Is("0")),
		Check(MIKEYPolicyParameter("SP Encryption Algorithm", 0), Is("6")),
		Check(MIKEYPolicyParameter("SP Session encryption key length", 1), Is("16")),
		Check(MIKEYPolicyParameter("SP Session salt key length", 4), Is("12")),
		Check(MIKEYPolicyParameter("SP SRTP PRF", 5), Is("0")),
		Check(MIKEYPolicyParameter("SP Key derivation rate", 6), Is("0")),
		Check(MIKEYPolicyParameter("SP AEAD authentication tag length", 20), Is("16")),
	}
}

// passedBySS wants one of the values that the SS has found right. Its words leave them out.
func passedBySS(right Fact, words string) Matcher {
	return Rule(Words(words), func(got string, c Context) bool { return slices.Contains(c.List(right), got) })
}
