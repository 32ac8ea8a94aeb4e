package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// The conditions of table 5.5.4.1-1, beside GroupConfig.
const (
	Auth            Name = "AUTH"
	UEInitialConfig Name = "UEINITIALCONFIG"
	UserAuth        Name = "USERAUTH"
	UEConfig        Name = "UECONFIG"
	UEUserProf      Name = "UEUSERPROF"
	UEServConfig    Name = "UESERVCONFIG"
	Token           Name = "TOKEN"
	KMSInit         Name = "KMSINIT"
	KMSKey          Name = "KMSKEY"
	// KMSRequestSecurity has no setting: it holds for a request to the KMS that has a body.
	KMSRequestSecurity Name = "pc_MCX_KMS_RequestSecurity"
)

// The facts of an HTTP request.
var (
	AuthEndpoint  = Fact{Words: "the authorisation endpoint"}
	LoginAction   = Fact{Words: "the action of the login form"}
	TokenEndpoint = Fact{Words: "the token endpoint"}
	DocumentPath  = Fact{Words: "the document's path"}
	XCAPHost      = Fact{Words: "the host of the XCAP root"}
	HTTPProxyHost = Fact{Words: "the HTTP proxy"}
	BearerToken   = Fact{Words: "an access token of a token response"}
	LoginUser     = Fact{Words: "mcx.login.user"}
	LoginPassword = Fact{Words: "mcx.login.password"}
)

const formType = "application/x-www-form-urlencoded"

var httpContentType = HTTPHeader("Content-Type").Main().Like("text/plain")

// httpRows are those that every method has.
func httpRows(method string) Rows {
	return Rows{
		Check(HTTPMethod.Like("PUT"), Is(method)),
		Unchecked("HTTP-Version", "the servers refuse all but HTTP/1.1"),
		Check(HTTPHeader("Cache-Control").SplitAt(",").Like("max-age=60"), Lists("no-cache")),
	}
}

var bearerRows = Rows{
	Check(HTTPScheme.Like("Token"), Is("Bearer")),
	Check(HTTPToken, Is(BearerToken)),
}

func xcapHost() Row {
	return Check(HTTPHost.Like("other.example"), Is(XCAPHost)).
		Waive(Is(HTTPProxyHost), "the HTTP proxy serves the documents under its own address too")
}

// HTTPGet is table 5.5.4.2-1, without the rows of MCData.
var HTTPGet = perService(func(service mc.Service) *Table {
	xcap := Either(UEConfig, UEUserProf, UEServConfig, GroupConfig)
	otherUsers := "/org.3gpp." + string(service) + ".ue-config/users/sip:other@example.org/other.xml"
	return &Table{Clause: part1("5.5.4.2-1"), Title: "HTTP GET", Rows: Join(
		httpRows("GET"),
		Check(HTTPPath, Is(AuthEndpoint)).When(Auth),
		Check(HTTPPath.Like("/other.xml"), Is(DocumentPath)).When(UEInitialConfig),
		Check(HTTPPath.Like(otherUsers), Is(DocumentPath)).When(UEConfig),
		Check(HTTPPath, Is(DocumentPath)).When(UEUserProf),
		Check(HTTPPath, Is(DocumentPath)).When(UEServConfig),
		Check(HTTPPath, Is(DocumentPath)).When(GroupConfig),
		xcapHost().When(xcap),
		Body(HTTPQuery, authenticationRequest(service)).When(Auth),
		Check(HTTPHeader("Authorization").Hidden().Like("Bearer x"), Absent).When(Not(xcap)),
		bearerRows.When(xcap),
		Check(httpContentType, Absent),
		Check(httpContentType, Is(formType)).When(Auth).Waive(Absent, "a GET has no body for it to describe"),
		Check(HTTPBody.Where("body", func(body string) bool { return body != "" }), Absent),
		withoutMembersRows(),
	)}
})

// HTTPPost is table 5.5.4.3-1, without the rows of MCData.
var HTTPPost = perService(func(service mc.Service) *Table {
	const kmsRoot = "/keymanagement/identity/v1/"
	toKMS := Either(KMSInit, KMSKey)
	return &Table{Clause: part1("5.5.4.3-1"), Title: "HTTP POST", Rows: Join(
		httpRows("POST"),
		Check(HTTPPath, Is(AuthEndpoint)).When(Auth),
		Check(HTTPPath, Is(LoginAction)).When(UserAuth),
		Check(HTTPPath, Is(TokenEndpoint)).When(Token),
		Check(HTTPPath, Form(kmsRoot+"init", kmsRoot+"init/?")).When(KMSInit),
		// TS 33.180 D.2.4
		Check(HTTPPath, Form(kmsRoot+"keyprov, which a user and a time may follow", kmsRoot+"keyprov(/.*)?")).When(KMSKey),
		bearerRows.When(toKMS),
		Check(httpContentType, Is(formType)).When(Either(Auth, UserAuth, Token)),
		Check(httpContentType, Is("application/xml")).When(toKMS, KMSRequestSecurity),
		Body(HTTPBody, authenticationRequest(service)).When(Auth),
		// The name is hidden too, since a client may have put the password there.
		Check(HTTPBody.FormField("user").Hidden(), Is(LoginUser)).When(UserAuth),
		Check(HTTPBody.FormField("password").Hidden(), Is(LoginPassword)).When(UserAuth),
		Body(HTTPBody, tokenRequest).When(Token),
		Body(HTTPBody, signedKMSRequest).When(toKMS, KMSRequestSecurity),
		temporaryGroupRows(service),
	)}
})

func startUpTables(service mc.Service) []*Table {
	return []*Table{Register(service), HTTPGet(service), HTTPPost(service)}
}
