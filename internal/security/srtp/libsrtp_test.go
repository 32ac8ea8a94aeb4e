package srtp

import (
	"encoding/hex"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/testenv"
)

// libsrtp is testdata/libsrtp.c, built, with the arguments that follow its first.
type libsrtp struct {
	program, protocol string
	key, mki          []byte
}

func buildLibsrtp(t *testing.T) string {
	t.Helper()
	gcc := testenv.Program(t, "gcc", "gcc")
	probe := exec.CommandContext(t.Context(), gcc, "-E", "-include", "srtp2/srtp.h", "-x", "c", os.DevNull)
	if probe.Run() != nil {
		testenv.Program(t, "srtp2/srtp.h", "libsrtp2-dev") // skips or fails, as for a program
	}
	program := filepath.Join(t.TempDir(), "libsrtp")
	out, err := exec.CommandContext(t.Context(), gcc, "-o", program, "testdata/libsrtp.c", "-lsrtp2").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return program
}

func (l libsrtp) run(t *testing.T, direction string, packets [][]byte) (results [][]byte) {
	t.Helper()
	var input strings.Builder
	for _, packet := range packets {
		input.WriteString(hex.EncodeToString(packet) + "\n")
	}
	key, mki := hex.EncodeToString(l.key), hex.EncodeToString(l.mki)
	cmd := exec.CommandContext(t.Context(), l.program, direction, l.protocol, key, mki)
	cmd.Stdin = strings.NewReader(input.String())
	out, err := cmd.Output()
	testenv.Check(t, err)
	for line := range strings.Lines(string(out)) {
		packet, err := hex.DecodeString(strings.TrimSpace(line))
		if err != nil {
			t.Fatalf("libsrtp2 cannot %s packet %d: %s", direction, len(results), line)
		}
		results = append(results, packet)
	}
	if len(results) != len(packets) {
		t.Fatalf("got %d packets for %d", len(results), len(packets))
	}
	return results
}

// libsrtp2 does not carry the rollover counter as RFC 4771 does, so the test cuts it off and puts it on.
// It counts for itself, and the sequence numbers wrap half-way.
func TestLibsrtpAgreesOnMedia(t *testing.T) {
	id := mikey.GUKID(gmk, alice)
	key, salt := master(gmk, sessionGroup, id)
	peer := libsrtp{buildLibsrtp(t), "rtp", slices.Concat(key, salt), slices.Concat(word(gmk.ID), word(id))}
	group, _ := contexts(t)
	const half = 100
	var plain, ours [][]byte
	for i := range 2 * half {
		packet := append(media(1, uint16(i-half)), make([]byte, 7*i)...)
		protected := apply(t, group.ProtectRTP, packet)
		end := len(protected) - rocSize
		same(t, "rollover counter", protected[end:], word(uint32(i/half)))
		plain, ours = append(plain, packet), append(ours, protected[:end])
	}
	for i, got := range peer.run(t, "unprotect", ours) {
		same(t, "ours, read by libsrtp2", got, plain[i])
	}
	for i, theirs := range peer.run(t, "protect", plain) {
		same(t, "its, read by us", apply(t, group.UnprotectRTP, slices.Concat(theirs, word(uint32(i/half)))), plain[i])
	}

	peer.mki = word(gmk.ID) // the short form of TS 33.180 7.4.2
	other := media(2, 1)
	theirs := peer.run(t, "protect", [][]byte{other})[0]
	same(t, "its with a short MKI", apply(t, group.UnprotectRTP, slices.Concat(theirs, word(0))), other)
}

func TestLibsrtpAgreesOnControl(t *testing.T) {
	key, salt := master(csk, sessionClient, csk.ID)
	peer := libsrtp{buildLibsrtp(t), "rtcp", slices.Concat(key, salt), word(csk.ID)}
	_, client := contexts(t)
	emptyReport := unhex("80c9000111223344")
	plain := [][]byte{request, request, slices.Concat(emptyReport, request)}
	var ours [][]byte
	for _, packet := range plain {
		ours = append(ours, apply(t, client.ProtectRTCP, packet))
	}
	for i, got := range peer.run(t, "unprotect", ours) {
		same(t, "ours, read by libsrtp2", got, plain[i])
	}
	for i, theirs := range peer.run(t, "protect", plain) {
		same(t, "its, read by us", apply(t, client.UnprotectRTCP, theirs), plain[i])
	}
}
