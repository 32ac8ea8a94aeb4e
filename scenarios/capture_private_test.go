package scenarios

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/bench"
	"mcxbench/internal/testenv"
)

// tsharkLines has tshark print a line of fields for each packet that matches a filter.
func tsharkLines(t *testing.T, file, filter string, fields ...string) []string {
	t.Helper()
	args := []string{"-n", "-r", file, "-o", "udp.try_heuristic_first:TRUE", "-o", "tcp.try_heuristic_first:TRUE",
		"-Y", filter, "-T", "fields"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	out, err := exec.CommandContext(t.Context(), testenv.Program(t, "tshark", "tshark"), args...).Output()
	testenv.Check(t, err)
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\r' || r == '\n' })
}

func captureOf(t *testing.T, sets, id string) string {
	t.Helper()
	dir := t.TempDir()
	allPass(t, onVirtual(t, sets, bench.Options{Dir: dir}, selected(t, id)...))
	return filepath.Join(dir, "capture.pcapng")
}

func TestTsharkReadsThePCKOfEachOffer(t *testing.T) {
	t.Parallel()
	const a, b, kms = "sip:mcvideo-user-a@example.org", "sip:mcvideo-user-b@example.org", "kms.example.org"
	text2pcap := testenv.Program(t, "text2pcap", "wireshark-common")
	want := func(got []string, from, to string) {
		t.Helper()
		form := regexp.MustCompile(`^26\t0x1[0-9a-f]{7}\t` + strings.Join([]string{from, to, kms, kms}, ",") + `\t$`)
		if len(got) == 0 || slices.ContainsFunc(got, func(line string) bool { return !form.MatchString(line) }) {
			t.Errorf("got %q, want %s", got, form)
		}
	}
	fields := []string{"mikey.type", "mikey.csb_id", "mikey.id.data", "_ws.malformed"}
	want(tsharkLines(t, captureOf(t, "media.hold=100ms", "mcvideo/6.2.3"), `sip.Method == "INVITE"`, fields...), a, b)

	// tshark opens the attribute only at session level, and the SS has it in each stream.
	offer := tsharkLines(t, captureOf(t, "media.hold=100ms", "mcvideo/6.2.4"), `sip.Method == "INVITE"`, "sdp.media_attr")
	keys := regexp.MustCompile(`key-mgmt:mikey ([^,]+)`).FindAllStringSubmatch(strings.Join(offer, ","), -1)
	if len(keys) != 2 || keys[0][1] != keys[1][1] {
		t.Fatalf("got %q, want one message for audio and video", keys)
	}
	message, err := base64.StdEncoding.DecodeString(keys[0][1])
	testenv.Check(t, err)
	dump, alone := testenv.File(t, "mikey.txt", fmt.Sprintf("000000 % x\n", message)), filepath.Join(t.TempDir(), "mikey.pcap")
	testenv.Check(t, exec.CommandContext(t.Context(), text2pcap, "-u", "2269,2269", dump, alone).Run())
	want(tsharkLines(t, alone, "mikey", fields...), b, a)
}

// The master keys and salts are from OpenSSL, whose TLS1-PRF is the PRF of RFC 3830 4.1.2 for a key of one block:
//
//	openssl kdf -keylen 16 -kdfopt digest:SHA256 -kdfopt hexsecret:KEY -kdfopt hexseed:2ad01c64$CS$ID$RAND TLS1-PRF
//
// and the same with 12 and 39a2c14b, for the crypto sessions 02 and 03.
func TestLibsrtpOpensAPrivateCall(t *testing.T) {
	t.Parallel()
	const (
		id   = "1a0b0c0d"
		sets = "mcx.bootstrap=preshared media.hold=500ms mcx.pck.id=" + id +
			" mcx.pck.key=000102030405060708090a0b0c0d0e0f mcx.pck.rand=101112131415161718191a1b1c1d1e1f"
		caller = "5165457766a720f0a1cd88a19aec58cacd9ba50b934c8853c833e515"
		callee = "cf478af0e0d94bb8eba0a07e7c6724156c5590d480695eb3e8d4ae05"
	)
	gcc, libsrtp := testenv.Program(t, "gcc", "gcc"), filepath.Join(t.TempDir(), "libsrtp")
	if exec.CommandContext(t.Context(), gcc, "-E", "-include", "srtp2/srtp.h", "-x", "c", os.DevNull).Run() != nil {
		testenv.Program(t, "srtp2/srtp.h", "libsrtp2-dev") // skips or fails, as for a program
	}
	const source = "../internal/security/srtp/testdata/libsrtp.c"
	testenv.Check(t, exec.CommandContext(t.Context(), gcc, "-o", libsrtp, source, "-lsrtp2").Run())
	opened := func(key string, packets []string) (count int) {
		cmd := exec.CommandContext(t.Context(), libsrtp, "unprotect", "rtp", key, id)
		cmd.Stdin = strings.NewReader(strings.Join(packets, "\n") + "\n")
		out, err := cmd.Output()
		testenv.Check(t, err)
		for line := range strings.Lines(string(out)) {
			if _, err := hex.DecodeString(strings.TrimSpace(line)); err == nil {
				count++
			}
		}
		return count
	}

	for _, c := range []string{"mcvideo/6.2.3", "mcvideo/6.2.4"} { // the client calls, and then the SS
		keysAt, sentFrom := map[string][2]string{}, map[string][]string{}
		fields := []string{"sip.Method", "sdp.media.port", "udp.srcport", "udp.payload"}
		for _, line := range tsharkLines(t, captureOf(t, sets, c), "sdp || rtp", fields...) {
			f := strings.Split(line, "\t")
			audio, video, isSDP := strings.Cut(f[1], ",")
			switch {
			case !isSDP:
				sentFrom[f[2]] = append(sentFrom[f[2]], f[3])
			case f[0] == "INVITE":
				keysAt[audio], keysAt[video] = [2]string{caller, callee}, [2]string{caller, callee}
			default:
				keysAt[audio], keysAt[video] = [2]string{callee, caller}, [2]string{callee, caller}
			}
		}
		if len(keysAt) != 4 {
			t.Errorf("%s: got the streams %v, want two each way", c, keysAt)
		}
		for port, keys := range keysAt {
			packets := sentFrom[port]
			if own, other := opened(keys[0], packets), opened(keys[1], packets); own != len(packets) || other > 0 {
				t.Errorf("%s, port %s: of %d packets its key opens %d, and the other user's %d",
					c, port, len(packets), own, other)
			}
			if len(packets) == 0 {
				t.Errorf("%s: nothing came from port %s", c, port)
			}
		}
	}
}
