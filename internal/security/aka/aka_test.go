package aka

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"regexp"
	"strconv"
	"testing"

	"mcxbench/internal/testenv"
)

// eachCard runs test with seeded keys and challenges, for both algorithms.
func eachCard(t *testing.T, test func(t *testing.T, c Card, challenge [16]byte, sqn uint64, amf uint16)) {
	source := rand.NewChaCha8([32]byte{4})
	block := func() (b [16]byte) {
		_, _ = source.Read(b[:])
		return b
	}
	for range 4 {
		for _, opc := range []*[16]byte{nil, new(block())} {
			t.Run(fmt.Sprint("milenage=", opc != nil), func(t *testing.T) {
				test(t, Card{block(), opc}, block(), source.Uint64()>>16, uint16(source.Uint64()))
			})
		}
	}
}

func TestOsmoAucGenAgrees(t *testing.T) {
	program := testenv.Program(t, "osmo-auc-gen", "libosmocore-utils")
	eachCard(t, func(t *testing.T, c Card, challenge [16]byte, sqn uint64, amf uint16) {
		run := func(more ...string) string {
			args := []string{"-3", "-a", "XOR"}
			if c.OPc != nil {
				args = []string{"-3", "-a", "MILENAGE", "-o", hex.EncodeToString(c.OPc[:])}
			}
			args = append(args, "-k", hex.EncodeToString(c.K[:]), "-r", hex.EncodeToString(challenge[:]), "-f", fmt.Sprintf("%04x", amf))
			out, err := exec.Command(program, append(args, more...)...).CombinedOutput()
			if err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			return string(out)
		}
		// With XOR it uses a sequence number near the one that it is given, and prints which.
		out := run("-s", fmt.Sprint(sqn))
		printed := regexp.MustCompile(`SQN:\t(\d+)`).FindStringSubmatch(out)
		if printed == nil {
			t.Fatalf("no SQN in %s", out)
		}
		used, err := strconv.ParseUint(printed[1], 10, 64)
		testenv.Check(t, err)
		v := c.Vector(challenge, used, amf)
		testenv.Contains(t, out, fmt.Sprintf("AUTN:\t%x\n", v.AUTN), fmt.Sprintf("IK:\t%x\n", v.IK), fmt.Sprintf("CK:\t%x\n", v.CK), fmt.Sprintf("RES:\t%x\n", v.RES))
		testenv.Contains(t, run("-A", fmt.Sprintf("%x", c.AUTS(challenge, sqn))), fmt.Sprintf("SQN.MS:\t%d\n", sqn))
	})
}

func TestOnlyAnUnchangedTokenIsAccepted(t *testing.T) {
	eachCard(t, func(t *testing.T, c Card, challenge [16]byte, sqn uint64, amf uint16) {
		v, auts := c.Vector(challenge, sqn, amf), c.AUTS(challenge, sqn)
		if got, n, err := c.Authenticate(challenge, v.AUTN); err != nil || n != sqn || !reflect.DeepEqual(got, v) {
			t.Errorf("got %x, %d, %v; want %x, %d", got, n, err, v, sqn)
		}
		if n, err := c.Resynchronise(challenge, auts); err != nil || n != sqn {
			t.Errorf("got %d, %v; want %d", n, err, sqn)
		}
		for i := range v.AUTN {
			autn, auts := v.AUTN, auts
			autn[i] ^= 1
			auts[i%len(auts)] ^= 1
			if _, _, err := c.Authenticate(challenge, autn); !errors.Is(err, ErrMAC) {
				t.Errorf("AUTN with octet %d changed: %v", i, err)
			}
			if _, err := c.Resynchronise(challenge, auts); !errors.Is(err, ErrMAC) {
				t.Errorf("AUTS with octet %d changed: %v", i%len(auts), err)
			}
		}
		c.K[0] ^= 1
		if _, _, err := c.Authenticate(challenge, v.AUTN); !errors.Is(err, ErrMAC) {
			t.Errorf("another K: %v", err)
		}
	})
}
