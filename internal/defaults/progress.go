package defaults

import (
	"strconv"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// NextRSeq has no value until the UE has sent a reliable provisional response.
var NextRSeq = Fact{Words: "one more than the last RSeq"}

// SessionProgress is table 5.5.2.16.3.1-1.
var SessionProgress = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.16.3.1-1"), Title: "SIP 183 (Session Progress) from the UE", Rows: Join(
		provisionalRows(service, "Session progress"),
		answerState("unconfirmed"),
		noMessageBody(),
	)}
})

// Ringing is table 5.5.2.16.2.1-1.
var Ringing = perService(func(service mc.Service) *Table {
	return &Table{Clause: part1("5.5.2.16.2.1-1"), Title: "SIP 180 (Ringing) from the UE", Rows: Join(
		provisionalRows(service, "Ringing"),
		noMessageBody(),
	)}
})

// provisionalRows are those that both tables have. Either of the two rows of condition 100rel shows that it holds.
func provisionalRows(service mc.Service, reason string) Rows {
	require, rseq := Tokens("Require"), Header("RSeq").Like("0")
	inSequence := Rule(Words("a number from 1, and after an earlier one %s", NextRSeq), func(got string, c Context) bool {
		n, err := strconv.ParseUint(got, 10, 32)
		return err == nil && n > 0 && (len(c.List(NextRSeq)) == 0 || SameNumber(got, c.Get(NextRSeq)))
	})
	return Join(
		Unchecked("status", namesMessage),
		statusLine(reason),
		echoedRecordRoute(),
		echoes(),
		Check(require, Lists("100rel")).When(If(rseq, Present)),
		contactAddress(),
		contactFeatures(service),
		Check(Tokens("Supported"), Lists("norefersub")),
		Check(rseq, inSequence).When(If(require, Lists("100rel"))),
	)
}
