package scenarios

import (
	"fmt"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/tc"
)

// tsharkField is a field of tshark's MCPT dissector, with what it should print for a message. Commas join its values.
type tsharkField struct {
	name string
	of   func(*tc.Message) []string
}

func printed[T ~uint8 | ~uint16 | ~uint32](number *T) []string {
	if number == nil {
		return nil
	}
	return []string{fmt.Sprint(uint32(*number))}
}

func unlessEmpty(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

func causeIn(kind tc.Type) func(*tc.Message) []string {
	return func(m *tc.Message) []string {
		if m.Type != kind {
			return nil
		}
		return printed(&m.Cause.Code)
	}
}

var tsharkFields = []tsharkField{
	{"_ws.malformed", func(*tc.Message) []string { return nil }},
	{"_ws.expert", func(*tc.Message) []string { return nil }},
	{"rtcp.ssrc.identifier", func(m *tc.Message) []string { return []string{fmt.Sprintf("0x%08x", m.SSRC)} }},
	{"rtcp.app_data.mcptt.priority", func(m *tc.Message) []string { return printed(m.Priority) }},
	{"rtcp.app_data.mcptt.duration", func(m *tc.Message) []string { return printed(m.Duration) }},
	{"rtcp.app_data.mcptt.floor_ind", func(m *tc.Message) []string { return printed(m.Indicator) }},
	{"rtcp.app_data.mcptt.perm_to_req_floor", func(m *tc.Message) []string { return printed(m.MayRequest) }},
	{"rtcp.app_data.mcptt.msg_seq_num", func(m *tc.Message) []string { return printed(m.Sequence) }},
	{"rtcp.app_data.mcptt.source", func(m *tc.Message) []string { return printed(m.Source) }},
	{"rtcp.app_data.mcptt.msg_type", func(m *tc.Message) []string { return printed(m.AckedSubtype) }},
	{"rtcp.mcptt.granted_partys_id", func(m *tc.Message) []string { return unlessEmpty(m.GrantedParty) }},
	{"rtcp.app_data.mcptt.user_id", func(m *tc.Message) []string { return append(unlessEmpty(m.UserID), m.GrantedUsers...) }},
	{"rtcp.app_data.mcptt.rej_cause.floor_deny", causeIn(tc.FloorDeny)},
	{"rtcp.app_data.mcptt.rej_cause.floor_revoke", causeIn(tc.FloorRevoke)},
	{"rtcp.mcptt.rej_phrase", func(m *tc.Message) []string {
		if m.Cause == nil {
			return nil
		}
		return []string{m.Cause.Phrase}
	}},
	{"rtcp.app_data.mcptt.queue_pos_inf", func(m *tc.Message) []string {
		if m.Queue == nil {
			return nil
		}
		return printed(&m.Queue.Position)
	}},
	{"rtcp.app_data.mcptt.rtcp", func(m *tc.Message) []string { return printed(m.MediaSSRC) }},
	{"rtcp.app_data.mcptt.num_ssrc", func(m *tc.Message) []string {
		if m.SSRCs == nil {
			return nil
		}
		return []string{fmt.Sprint(len(m.SSRCs))}
	}},
	{"rtcp.app_data.mcptt.loc_type", func(m *tc.Message) []string {
		if m.Location == nil {
			return nil
		}
		return printed(&m.Location.Type)
	}},
}

// beforeTheSSRCs are the fields that tshark 4.0 can read in the Floor Taken of a multi-talker call. It skips two spare
// octets in the List of SSRCs, where TS 24.380 table 8.2.3.18-1 has one. It also wants padding after each item of the
// List of Locations, which 8.2.3.22 has only at the end.
var beforeTheSSRCs = []string{"identifier", "floor_ind", "perm_to_req_floor", "msg_seq_num", "user_id", "num_ssrc"}

func TestTsharkReadsFloorControlAsWeDo(t *testing.T) {
	t.Parallel()
	tshark, dir := testenv.Program(t, "tshark", "tshark"), t.TempDir()
	cases := selected(t, "derived/mcptt/6.1.1.2", "derived/mcptt/6.1.1.20")
	sets := quick + " mcx.protect_media=false virtual.variations=other-floor-options"
	allPass(t, onVirtual(t, sets, bench.Options{Dir: dir}, cases...))

	args := []string{
		"-n", "-r", filepath.Join(dir, "capture.pcapng"), "-o", "udp.try_heuristic_first:TRUE",
		"--enable-heuristic", "rtcp_udp", "-Y", `udp.payload[8:4] == "MCPT"`,
		"-T", "fields", "-e", "udp.payload", "-e", "_ws.col.Info",
	}
	for _, f := range tsharkFields {
		args = append(args, "-e", f.name)
	}
	out, err := exec.CommandContext(t.Context(), tshark, args...).Output()
	testenv.Check(t, err)

	var seen []tc.Type
	for line := range strings.Lines(string(out)) {
		columns := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		messages, err := tc.Parse(payloads(t, columns[:1])[0])
		testenv.Check(t, err)
		m := messages[0]
		seen = append(seen, m.Type)
		testenv.Contains(t, columns[1], m.Type.String())
		for i, f := range tsharkFields {
			if m.SSRCs != nil && !slices.Contains(beforeTheSSRCs, strings.TrimPrefix(path.Ext(f.name), ".")) {
				continue
			}
			if got, want := columns[2+i], strings.Join(f.of(m), ","); got != want {
				t.Errorf("%v: tshark's %s is %q, want %q", m, f.name, got, want)
			}
		}
	}
	slices.Sort(seen)
	if seen = slices.Compact(seen); len(seen) != 11 {
		t.Errorf("the run had only %v of the 11 messages of TS 24.380 8.2.2", seen)
	}
}
