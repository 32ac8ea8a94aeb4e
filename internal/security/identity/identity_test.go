package identity

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"mcxbench/internal/testenv"
)

// The first row is TS 33.180 F.2.1.2; the others are Streamwide's.
func TestUIDVectors(t *testing.T) {
	for _, c := range []struct {
		period, offset, number uint64
		want                   string
	}{
		{2592000, 0, 1388, "3a81fb14c3b1d0fe43c9c577104d55a6d81788bfd2f09743c4557746a5a0353b"},
		{2592000, 0, 1, "74e2af803ab5d72841bbced0ce319ffe64f6fe23c88a2d258aabcf6ac5658ef4"},
		{10, 0, 10, "94fb1a697c15d7e9d6b7062066affebda2d9e346e0090d67525c0c3ce666eafa"},
		{25920000, 100, 1, "3c0ad8828cfae1ad1d08b27cc7b61258c6cfcd405081b68cd778f1e1c7f562a7"},
		{25920000, 100, 2048, "c88b3fa5e36a08985d10f7b31a631b0265e8249f0312435e4984dbc3765c7f0c"},
		{25920000, 45920000, 20393844, "8dc05540167345538475101514f4eabd384abd6ba665782abb312ecaf05934e1"},
	} {
		uid := Certificate{URI: "kms.example.org", Period: c.period, Offset: c.offset}.UID("sip:user@example.org", c.number)
		if got := fmt.Sprintf("%x", uid); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestPeriodsStartAtTheOffsetAfter1900(t *testing.T) {
	for _, c := range []struct {
		period  uint64
		seconds int
		want    uint64
	}{{100, -5, 0}, {100, 6, 0}, {100, 106, 0}, {100, 107, 1}, {100, 1007, 10}, {0, 1007, 0}} {
		if got := (Certificate{Period: c.period, Offset: 7}).PeriodNumber(time.Date(1900, 1, 1, 0, 0, c.seconds, 0, time.UTC)); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestAuthority(t *testing.T) {
	const alice = "sip:alice@example.org"
	at := time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC)
	start := func(seed byte) *Authority { return NewAuthority("kms.example.org", 2592000, 0, [32]byte{seed}) }
	a := start(1)
	keys, foreign := a.KeySet(alice, at), start(2).KeySet(alice, at)
	testenv.Check(t, a.Validate(keys))

	clear(a.KeySet(alice, at).SSK)
	if again := start(1).KeySet(alice, at); !reflect.DeepEqual(again, a.KeySet(alice, at)) {
		t.Error("the keys differ after a restart, or a caller could change them")
	}
	// Handsets keep their keys when mcxbench is upgraded.
	if got, want := fmt.Sprintf("%x", sha256.Sum256(slices.Concat(keys.DecryptKey, keys.SSK, keys.PVT))), "f494d741d9552d5625af140ca15fb6570078631f3c2a3d35e034c97c3e07c7a0"; got != want {
		t.Errorf("the keys of a seed have changed: got digest %s, want %s", got, want)
	}

	for want, change := range map[string]func(*KeySet){
		"the UID is":         func(k *KeySet) { k.PeriodNumber++ },
		"ECCSI signing key":  func(k *KeySet) { k.SSK = foreign.SSK },
		"SAKKE receiver key": func(k *KeySet) { k.DecryptKey = foreign.DecryptKey },
	} {
		wrong := keys
		change(&wrong)
		testenv.Fails(t, a.Validate(wrong), alice, want)
	}
}
