package mikey

import (
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// dissect has tshark read a message from UDP port 2269, and compares its fields. Commas join those that repeat.
func dissect(t *testing.T, message []byte, want map[string]string) {
	t.Helper()
	tshark, text2pcap := testenv.Program(t, "tshark", "tshark"), testenv.Program(t, "text2pcap", "wireshark-common")
	dump := testenv.File(t, "mikey.txt", fmt.Sprintf("000000 % x\n", message))
	capture := filepath.Join(t.TempDir(), "mikey.pcap")
	testenv.Check(t, exec.CommandContext(t.Context(), text2pcap, "-u", "2269,2269", dump, capture).Run())

	names := slices.Sorted(maps.Keys(want))
	args := []string{"-n", "-r", capture, "-T", "fields"}
	for _, name := range names {
		args = append(args, "-e", name)
	}
	out, err := exec.CommandContext(t.Context(), tshark, args...).Output()
	testenv.Check(t, err)
	got := strings.Split(strings.TrimRight(string(out), "\r\n"), "\t")
	if len(got) != len(names) {
		t.Fatalf("got %q for %q", out, names)
	}
	for i, name := range names {
		if got[i] != want[name] {
			t.Errorf("%s: got %q, want %q", name, got[i], want[name])
		}
	}
}

// commonFields are those that tables 5.5.9.1-1 and 5.5.9.1-3 of TS 36.579-1 share.
func commonFields(t *testing.T, message []byte, key Key, from, to string) map[string]string {
	t.Helper()
	m, err := Parse(message)
	testenv.Check(t, err)
	return map[string]string{
		"_ws.malformed":        "",
		"_ws.expert":           "",
		"mikey.version":        "1",
		"mikey.type":           "26",
		"mikey.v.set":          "0",
		"mikey.prf_func":       "1",
		"mikey.cs_count":       "0",
		"mikey.cs_id_map_type": "1",
		"mikey.t.ts_type":      "0",
		"mikey.t.ntp":          "Jan  2, 2026 03:04:05.500000000 UTC",
		"mikey.rand.data":      fmt.Sprintf("%x", key.Rand),
		"mikey.id.role":        "1,2,6,7",
		"mikey.id.type":        "1,1,1,1",
		"mikey.id.data":        from + "," + to + ",kms.example.org,kms.example.org",
		"mikey.sakke.params":   "1",
		"mikey.sakke.idscheme": "2",
		"mikey.sakke.len":      "273",
		"mikey.sakke.data":     fmt.Sprintf("%x", m.encapsulated),
		"mikey.sign.type":      "2",
		"mikey.sign.len":       "129",
		"mikey.sign.data":      fmt.Sprintf("%x", message[len(message)-129:]),
	}
}

func TestTsharkReadsACSK(t *testing.T) {
	t.Parallel()
	csk := NewCSK()
	message := upload(t, csk, now)
	want := commonFields(t, message, csk, alice, server)
	want["mikey.csb_id"] = fmt.Sprintf("0x%08x", csk.ID)
	want["mikey.next_payload"] = "5,11,14,14,14,14,26,4"
	dissect(t, message, want)
}

func TestTsharkReadsAGMK(t *testing.T) {
	t.Parallel()
	for framing, length := range map[Framing]string{TableFraming: "92", BareFraming: "91"} {
		gmk := newKey(GMK)
		message, err := SealGMK(kms.Certificate, kms.KeySet(server, now), alice, gmk, []string{group}, now, framing)
		testenv.Check(t, err)
		want := commonFields(t, message, gmk, server, alice)
		want["mikey.csb_id"] = fmt.Sprintf("0x%08x", GUKID(gmk, alice))
		want["mikey.next_payload"] = "5,11,14,14,14,14,26,21,4"
		want["mikey.ext.type"], want["mikey.ext.len"] = "7", length
		dissect(t, message, want)
	}
}
