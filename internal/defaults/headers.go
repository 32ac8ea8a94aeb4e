package defaults

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// The facts of any SIP message.
var (
	UEAddress    = Fact{Words: "the UE's address"}
	UETransport  = Fact{Words: "the transport in use"}
	UEServerPort = Fact{Words: "the UE's protected server port"}
	// AgreedMechanisms and UEServerPort are known under SecAgree.
	AgreedMechanisms = Fact{Words: "the Security-Server of the registration"}
	PCSCFHop         = Fact{Words: "the P-CSCF"}
	SCSCFHop         = Fact{Words: "the Service-Route"}
	// CellsOnAir is known under KnownCells. Each is written as TS 24.229 7.2A.4.3 has it.
	CellsOnAir = Fact{Words: "a cell that is on"}
)

// The facts of a request in a dialog.
var (
	DialogTarget    = Fact{Words: "the Contact of the SS in the dialog"}
	DialogRoute     = Fact{Words: "the route of the dialog"}
	DialogCallID    = Fact{Words: "the dialog's Call-ID"}
	DialogUEURI     = Fact{Words: "the UE's URI in the dialog"}
	DialogUETag     = Fact{Words: "the UE's tag in the dialog"}
	DialogSSURI     = Fact{Words: "the SS's URI in the dialog"}
	DialogSSTag     = Fact{Words: "the SS's tag in the dialog"}
	DialogNextCSeq  = Fact{Words: "one more than the UE's last in the dialog"}
	SentByOfInvite  = Fact{Words: "that of the INVITE"}
	CSeqOfInvite    = Fact{Words: "the INVITE's CSeq"}
	FromURIOfInvite = Fact{Words: "the INVITE's From"}
	ToURIOfInvite   = Fact{Words: "the INVITE's To"}
)

// The facts of a response.
var (
	EchoedVia            = Fact{Words: "the request's Via"}
	EchoedRecordRoute    = Fact{Words: "the request's Record-Route"}
	EchoedFromURI        = Fact{Words: "the request's From"}
	EchoedFromTag        = Fact{Words: "the request's From tag"}
	EchoedToURI          = Fact{Words: "the request's To"}
	EchoedToTag          = Fact{Words: "the request's To tag"}
	EchoedCallID         = Fact{Words: "the request's Call-ID"}
	EchoedCSeq           = Fact{Words: "the request's CSeq"}
	EchoedMethod         = Fact{Words: "the request's method"}
	EchoedSessionExpires = Fact{Words: "the request's Session-Expires"}
)

// The conditions of headers.
const (
	// KnownCells holds on a bench that knows the identities of its cells.
	KnownCells Name = "cell identities known"
	// InDialog holds for a request in a dialog, and for the response to one.
	InDialog Name = "in a dialog"
	// NumberedBefore holds once the UE has sent a request in the dialog.
	NumberedBefore Name = "after a request of the UE"
	// EarlyDialog holds for a response to an INVITE after one that had a To tag.
	EarlyDialog Name = "after a provisional response"
)

// forEverSeconds is the greatest Expires (RFC 3261 20.19).
const forEverSeconds = "4294967295"

// ToTag selects the tag of the To header.
var ToTag = Header("To").Param("tag")

var (
	toURI   = Header("To").URI()
	fromURI = Header("From").URI()
	fromTag = Header("From").Param("tag")

	expiresHeader  = Header("Expires").ComparedBy(SameNumber)
	anyExpiry      = Number(0, math.MaxUint32)
	eventType      = Header("Event").Main()
	sessionExpires = Header("Session-Expires").Main().ComparedBy(SameNumber)
)

func sipTables(service mc.Service) []*Table {
	return []*Table{Message(service), Publish(service), Subscribe(service), OK(service)}
}

func callTables(service mc.Service) []*Table {
	return []*Table{Ack(service), Bye(service), Invite(service), SessionProgress(service), Ringing(service)}
}

// Reasons for the rows that the parser holds. A message that breaks one fails its step as unreadable.
const (
	heldByParser = "a message that breaks it cannot be read"
	namesMessage = "it identifies the message"
)

func requestLine() Rows {
	return Rows{Unchecked("Method", namesMessage), Unchecked("SIP-Version, CSeq method", heldByParser)}
}

var fqdn = regexp.MustCompile(`(?i)^([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z]([a-z0-9-]*[a-z0-9])?\.?$`)

// ownHost is the tables' "IP address or FQDN".
var ownHost = Rule(Words("%s, or an FQDN", UEAddress), func(got string, c Context) bool {
	return SameHost(got, c.Get(UEAddress)) || fqdn.MatchString(got)
})

// otherAddress is for documentation (RFC 5737).
const otherAddress = "192.0.2.1"

// viaProtocol is Via but for its sent-by.
func viaProtocol() Rows {
	return Rows{
		Check(ViaTransport.Like("TCP", "UDP"), Is(UETransport)),
		Check(ViaBranch.Like("1"), Form("a value that begins "+sipmsg.BranchCookie, sipmsg.BranchCookie+".*")),
		Check(Header("Via").Further("further Via").Like("SIP/2.0/UDP proxy.example;branch=z9hG4bK1"), Absent),
	}
}

func viaHost() Row { return Check(ViaHost.Like(otherAddress), ownHost) }

func viaPort() Row { return Check(ViaPort, Is(UEServerPort)).When(SecAgree) }

func via() Rows { return Join(viaProtocol(), viaHost(), viaPort()) }

func sentByOfInvite() Row { return Check(ViaSentBy.Like("other.example"), Is(SentByOfInvite)) }

// initialRoute is Route outside a dialog.
func initialRoute() Rows {
	route := Hops("Route").Like("<sip:" + otherAddress + ";lr>")
	return Rows{
		Check(route, Sequence(PCSCFHop, SCSCFHop)).When(OverLTE),
		Check(route, routeOnPlainIP).When(Not(OverLTE)),
	}
}

// routeOnPlainIP is for a client whose user has typed in its proxy, maybe by name.
var routeOnPlainIP = ListRule(
	Words("%s or a name with its port, and then %s; each may be left out", PCSCFHop, SCSCFHop),
	func(got []string, c Context) bool {
		if len(got) > 0 && c.Same(got[len(got)-1], c.Get(SCSCFHop)) {
			got = got[:len(got)-1]
		}
		if len(got) != 1 {
			return len(got) == 0
		}
		hop, _ := sipmsg.ParseURI(sipmsg.ParseValue(got[0]).URI())
		if _, isAddr := hop.Addr(); isAddr || hop.Host == "" {
			return c.Same(got[0], c.Get(PCSCFHop))
		}
		pcscf, _ := sipmsg.ParseURI(sipmsg.ParseValue(c.Get(PCSCFHop)).URI())
		return hop.LooseRoute && (hop.Port == pcscf.Port || hop.Port == 0 && pcscf.Port == 5060)
	})

// outsideDialog is Route, From, To, Call-ID and CSeq of a request that is in no dialog, but for the URI of To.
// A URI that is the same as an identity has no port.
func outsideDialog() Rows {
	return Join(
		initialRoute(),
		Check(fromURI, Is(IMPU)),
		Check(fromTag, AnyValue),
		Check(ToTag, Absent),
		Unchecked("Call-ID", "any value that can be read"),
		Unchecked("CSeq", "any value that can be read"),
	)
}

// addressedTo is the Request-URI, and the To that repeats it.
func addressedTo(target Fact) Rows {
	return Rows{Check(RequestURI, Is(target)), Check(toURI, Is(target))}
}

// dialogRouting is what an ACK shares with the other requests in a dialog.
func dialogRouting() Rows {
	return Rows{
		Check(RequestURI, Is(DialogTarget)),
		Check(Hops("Route").Like("<sip:"+otherAddress+";lr>"), Sequence(DialogRoute)),
		Check(fromTag, Is(DialogUETag)),
		Check(ToTag, Is(DialogSSTag)),
		Check(CallID, Is(DialogCallID)),
	}
}

// withinDialog is the Request-URI, Route, From, To, Call-ID and CSeq of a request in a dialog.
func withinDialog() Rows {
	return Join(
		dialogRouting(),
		Check(fromURI, Is(DialogUEURI)),
		Check(toURI, Is(DialogSSURI)),
		Check(CSeqNumber, Is(DialogNextCSeq)).When(NumberedBefore),
	)
}

func maxForwards() Row { return Check(Header("Max-Forwards").Like("0"), Number(1, 255)) }

func secAgree() Rows {
	return Rows{
		Check(Tokens("Require"), Lists("sec-agree")),
		Check(Tokens("Proxy-Require"), Lists("sec-agree")),
		Check(Header("Security-Verify").ComparedBy(sipmsg.SameMechanism), Sequence(AgreedMechanisms)),
	}.When(SecAgree)
}

// accessNetworkInfo is P-Access-Network-Info (TS 24.229 7.2A.4).
func accessNetworkInfo() Rows {
	header := Header("P-Access-Network-Info")
	cell := header.Param("utran-cell-id-3gpp")
	cellForm := Form("MCC and MNC, then TAC and ECI in 11 hex digits", `[0-9]{5,6}[0-9A-Fa-f]{11}`)
	return Rows{
		Check(header.Main().Like("IEEE-802.11"), Is("3GPP-E-UTRAN-FDD", "3GPP-E-UTRAN-TDD", "3GPP-E-UTRAN")),
		Check(cell, cellForm),
		Check(cell.Named("P-Access-Network-Info cell").Like("9999900010000001"), Is(CellsOnAir)).When(KnownCells),
	}.When(OverLTE)
}

func contactHost() Row { return Check(Header("Contact").Host().Like(otherAddress), ownHost) }

func contactPort() Row { return Check(Header("Contact").Port(), Is(UEServerPort)).When(SecAgree) }

// contactAddress is the addr-spec of Contact, which is there once (RFC 3261 8.1.1.8).
func contactAddress() Rows {
	further := Header("Contact").Further("further Contact").Like("<sip:other.example>")
	return Rows{contactHost(), contactPort(), Check(further, Absent)}
}

var contactICSI = Header("Contact").Feature(mc.ICSITag)

// contactFeatures are the feature tags of a service in Contact.
func contactFeatures(service mc.Service) Rows {
	isTrue := Form("present, with no value or TRUE", `(?i:|true)`) // RFC 3840 9
	tag := func(name string) Selector { return Header("Contact").Param(name).Like(`"FALSE"`) }
	rows := Rows{
		Check(tag(service.MediaTag()).Named("Contact media tag"), isTrue),
		Check(contactICSI, Is(service.ICSI())),
		Check(tag("audio"), isTrue),
	}
	if service == mc.MCVideo {
		rows = append(rows, Check(tag("video"), isTrue))
	}
	return rows
}

var preferredServiceHeader = Header("P-Preferred-Service")

func preferredService(service mc.Service) Row {
	return Check(preferredServiceHeader, Is(service.ICSI()))
}

func preferredIdentity() Row {
	header := Header("P-Preferred-Identity").Like("<sip:wrong@example.org>").ComparedBy(func(got, want string) bool {
		return sipmsg.SameURI(sipmsg.ParseValue(got).URI(), want)
	})
	return Check(header, IfPresent(Each(Is(IMPU))))
}

// unlistedPreferredIdentity is for the tables that have no row for it.
func unlistedPreferredIdentity() Row { return preferredIdentity().Per("TS 24.229 5.1.2A.1.1") }

var acceptContact = Header("Accept-Contact")

// isRequirement reports whether a value of Accept-Contact has require and explicit (RFC 3841 10).
func isRequirement(v sipmsg.Value) bool {
	return v.Main == "*" && v.Has("require") && v.Has("explicit")
}

func asksForMediaTag(service mc.Service, text string) bool {
	v := sipmsg.ParseValue(text)
	value := v.Param(service.MediaTag())
	return isRequirement(v) && v.Has(service.MediaTag()) && (value == "" || strings.EqualFold(value, "true"))
}

func requiredMediaTag(service mc.Service) Matcher {
	words := Words(fmt.Sprintf("*;%s;require;explicit", service.MediaTag()))
	return Rule(words, func(got string, _ Context) bool { return asksForMediaTag(service, got) })
}

func requiredICSI(service mc.Service) Matcher {
	words := Words(fmt.Sprintf("*;%s=%q;require;explicit", mc.ICSITag, service.ICSI()))
	return Rule(words, func(got string, _ Context) bool {
		v := sipmsg.ParseValue(got)
		return isRequirement(v) && v.Lists(mc.ICSITag, service.ICSI())
	})
}

// accepts is Accept, with these media types among its values.
func accepts(types ...string) Row {
	words := Words(strings.Join(types, " and ") + " among its values")
	return Check(Tokens("Accept"), ListRule(words, func(got []string, c Context) bool {
		lacks := func(want string) bool {
			return !slices.ContainsFunc(got, func(g string) bool { return c.Same(g, want) })
		}
		return !slices.ContainsFunc(types, lacks)
	}))
}

// statusLine is all of it but the code.
func statusLine(reason string) Rows {
	return Rows{
		Unchecked("SIP-Version", heldByParser),
		Check(Reason, Is(reason)).Waive(Anything, "RFC 3261 21 leaves the phrase to the sender"),
	}
}

// echoes is what a response repeats of its request.
func echoes() Rows {
	return Rows{
		Check(Header("Via").ComparedBy(SameVia), Sequence(EchoedVia)),
		Check(fromURI, Is(EchoedFromURI)),
		Check(fromTag, Is(EchoedFromTag)),
		Check(toURI, Is(EchoedToURI)),
		Check(ToTag, AnyValue),
		Check(CallID, Is(EchoedCallID)),
		Check(CSeqNumber, Is(EchoedCSeq)),
		Check(CSeqMethod, Is(EchoedMethod)),
	}
}

func echoedRecordRoute() Row { return Check(Hops("Record-Route"), Sequence(EchoedRecordRoute)) }

func answerState(state string) Row {
	return Check(Header("P-Answer-State").Main(), IfPresent(Is(state)))
}
