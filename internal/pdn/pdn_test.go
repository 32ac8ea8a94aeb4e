package pdn

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"mcxbench/atcmd"
	"mcxbench/internal/testenv"
)

// answers is a modem that refuses every other command.
type answers map[string]string

func (a answers) Command(_ context.Context, command string) ([]string, error) {
	switch answer, known := a[command]; {
	case !known:
		return nil, &atcmd.ResultError{Result: "ERROR", CME: -1}
	case answer == "silence":
		return nil, atcmd.ErrTimeout
	default:
		return strings.Split(answer, "\n"), nil
	}
}

const (
	dotted6 = "32.1.13.184.0.0.0.0.0.0.0.0.0.0.0."
	mask6   = ".255.255.255.255.255.255.255.255.0.0.0.0.0.0.0.0"
)

func TestSpellings(t *testing.T) {
	dynamic := func(lines ...string) answers {
		return answers{"AT+CGCONTRDP": "+CGCONTRDP: " + strings.Join(lines, "\n+CGCONTRDP: ")}
	}
	for name, c := range map[string]struct {
		modem answers
		want  string
	}{
		"defined only": {
			answers{"AT+CGDCONT?": "+CGDCONT: 2,\"IP\",,,0,0\n+CGDCONT:0,\"ipv4v6\",\"ims.MNC001.MCC001.GPRS\"\n" +
				`+CGDCONT: 3,"IP","a,b","192.0.2.9",0,0`},
			"[{0 IPV4V6 ims [] [] false} {2 IP  [] [] false} {3 IP a,b [] [] false}]"},
		"addresses": {
			answers{"AT+CGPADDR": "+CGPADDR: 1\n+CGPADDR: 2,\"192.0.2.1\",\"" + dotted6 + "1\"\n" +
				"+CGPADDR: 3,0.0.0.0,2001:DB8::2\n+CGPADDR: 4,\"192.0.2.4,2001:db8::4\""},
			"[{1   [] [] false} {2   [192.0.2.1 2001:db8::1] [] false} {3   [2001:db8::2] [] false} " +
				"{4   [192.0.2.4 2001:db8::4] [] false}]"},
		"mask joined on": {
			dynamic(`1,5,"mcx.mnc001.mcc001.gprs","192.0.2.1.255.255.255.0","192.0.2.2","192.0.2.3","","192.0.2.7","0.0.0.0",0`),
			"[{1  mcx [192.0.2.1] [192.0.2.7] true}]"},
		"mask in its own field": {
			dynamic(`1,5,"mcx","192.0.2.1","255.255.255.0","192.0.2.2","192.0.2.3","192.0.2.4","192.0.2.7","192.0.2.8"`),
			"[{1  mcx [192.0.2.1] [192.0.2.7 192.0.2.8] true}]"},
		"no quotes, empty fields": {
			dynamic(`1, 5, mcx, 192.0.2.1,,,, 192.0.2.7`), "[{1  mcx [192.0.2.1] [192.0.2.7] true}]"},
		"a line for each version": {
			dynamic(`1,5,"mcx","192.0.2.1.255.0.0.0",,,,"192.0.2.7"`, `1,5,"mcx","`+dotted6+"1"+mask6+`",,,,"`+dotted6+`7"`),
			"[{1  mcx [192.0.2.1 2001:db8::1] [192.0.2.7 2001:db8::7] true}]"},
		"both versions on a line": {
			dynamic(`1,5,"mcx","192.0.2.1","2001:db8::1","fe80::1","192.0.2.3" "2001:db8::3","192.0.2.4","192.0.2.7" "2001:db8::7"`),
			"[{1  mcx [192.0.2.1 2001:db8::1] [192.0.2.7 2001:db8::7] true}]"},
		"colons": {
			dynamic(`1,5,"a","2001:db8::1 ffff:ffff:ffff:ffff::",,,,"2001:db8::7"`, `2,6,"b","2001:db8::2/64",,,,"::"`),
			"[{1  a [2001:db8::1] [2001:db8::7] true} {2  b [2001:db8::2] [] true}]"},
		"cut off": {
			dynamic(`1,5,"mcx"`, `2,6,"b","192.0.2.1","192.0.2.2","192.0.2.3"`),
			"[{1  mcx [] [] false} {2  b [192.0.2.1] [] false}]"},
		"only with a cid": {
			answers{
				"AT+CGDCONT?":    "+CGDCONT: 1,\"IP\",\"\"\n+CGDCONT: 2,\"IP\",\"idle\"",
				"AT+CGPADDR=1":   "+CGPADDR: 1,192.0.2.1",
				"AT+CGCONTRDP=1": `+CGCONTRDP: 1,5,"given","192.0.2.1.255.0.0.0",,,,"192.0.2.7"`,
			},
			"[{1 IP given [192.0.2.1] [192.0.2.7] true} {2 IP idle [] [] false}]"},
	} {
		if got, err := Read(t.Context(), c.modem); err != nil || fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, %v\nwant %s", name, got, err, c.want)
		}
	}
}

func TestModemsThatTellNothing(t *testing.T) {
	_, err := Read(t.Context(), answers{})
	testenv.Fails(t, err, "ERROR")
	_, err = Read(t.Context(), answers{"AT+CGDCONT?": `+CGDCONT: 1,"IP"`, "AT+CGPADDR=1": "silence"})
	testenv.Fails(t, err, "no final result")
}

func FuzzRead(f *testing.F) {
	f.Add("+CGDCONT: 1,\"IP\",\"a\"\n+CGPADDR: 1,192.0.2.1\n+CGCONTRDP: 1,5,a," + dotted6 + "1" + mask6 + ",,,,::7")
	f.Fuzz(func(t *testing.T, answer string) {
		all, _ := Read(t.Context(), answers{"AT+CGDCONT?": answer})
		if len(all) > maxContexts {
			t.Errorf("%d contexts", len(all))
		}
		for _, c := range all {
			for _, addr := range slices.Concat(c.Addresses, c.PCSCFs) {
				if !addr.IsValid() || addr.IsUnspecified() {
					t.Errorf("context %d has the address %v", c.ID, addr)
				}
			}
		}
	})
}
