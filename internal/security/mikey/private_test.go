package mikey

import (
	"fmt"
	"testing"

	"mcxbench/internal/testenv"
)

func TestTsharkReadsAPCK(t *testing.T) {
	t.Parallel()
	const callee = "sip:bob@example.org"
	pck := NewPCK()
	message, err := SealPCK(kms.Certificate, kms.KeySet(alice, now), callee, pck, now)
	testenv.Check(t, err)
	want := commonFields(t, message, pck, alice, callee)
	want["mikey.csb_id"] = fmt.Sprintf("0x1%07x", pck.ID&0x0fffffff) // the purpose tag of a PCK is 1
	want["mikey.next_payload"] = "5,11,14,14,14,14,26,4"
	dissect(t, message, want)
}
