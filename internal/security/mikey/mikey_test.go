package mikey

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/security/identity"
	"mcxbench/internal/testenv"
)

const alice, server, group = "sip:alice@example.org", "gms.example.org", "sip:a@example.org"

var (
	kms = identity.NewAuthority("kms.example.org", 2592000, 0, [32]byte{1})
	now = time.Date(2026, 1, 2, 3, 4, 5, 5e8, time.UTC)
)

func open(data []byte, from, to string) (Key, error) {
	m, err := Parse(data)
	if err != nil {
		return Key{}, err
	}
	return m.Open(kms.Certificate, from, kms.KeySet(to, m.Time))
}

func upload(t testing.TB, csk Key, at time.Time) []byte {
	t.Helper()
	data, err := SealCSK(kms.Certificate, kms.KeySet(alice, at), server, csk, at)
	testenv.Check(t, err)
	return data
}

// exchange is the key transport of one start-up.
func exchange(t testing.TB, at time.Time) {
	t.Helper()
	csk, gmk := NewCSK(), newKey(GMK)
	gotCSK, err := open(upload(t, csk, at), alice, server)
	testenv.Check(t, err)
	data, err := SealGMK(kms.Certificate, kms.KeySet(server, at), alice, gmk, []string{group}, at, TableFraming)
	testenv.Check(t, err)
	gotGMK, err := open(data, server, alice)
	testenv.Check(t, err)
	if !reflect.DeepEqual(gotCSK, csk) || !reflect.DeepEqual(gotGMK, gmk) || csk.ID>>28 != 2 || gmk.ID>>28 != 0 {
		t.Errorf("got %x and %x, want %x and %x with the tags 2 and 0", gotCSK, gotGMK, csk, gmk)
	}
}

func TestKeysArriveInBothNTPEras(t *testing.T) {
	for _, at := range []time.Time{now, now, now.AddDate(20, 0, 0)} {
		t.Run(at.Format(time.DateOnly), func(t *testing.T) {
			t.Parallel()
			exchange(t, at)
			m, err := Parse(upload(t, NewCSK(), at))
			testenv.Check(t, err)
			if !m.Time.Equal(at) {
				t.Errorf("got %s, want %s", m.Time, at)
			}
		})
	}
}

func TestGMKMessageFollowsItsTable(t *testing.T) {
	gmk := newKey(GMK)
	guk := word(GUKID(gmk, alice))
	data, err := SealGMK(kms.Certificate, kms.KeySet(server, now), alice, gmk, []string{group}, now, TableFraming)
	testenv.Check(t, err)
	r := reader{rest: data}
	expect := func(name, want string) []byte {
		want = strings.ReplaceAll(want, " ", "")
		got := r.take(len(want) / 2)
		if fmt.Sprintf("%x", got) != want {
			t.Fatalf("%s: got %x, want %s", name, got, want)
		}
		return got
	}
	expect("HDR", fmt.Sprintf("01 1a 05 01 %x 00 01", guk))
	expect("T", "0b 00 ed01b425 80000000")
	expect("RAND", fmt.Sprintf("0e 10 %x", gmk.Rand))
	expect("IDR", fmt.Sprintf("0e0101000f%x 0e02010015%x 0e0601000f%x 1a0701000f%[3]x", server, alice, kms.URI))
	expect("SAKKE", "15 01 02 0111")
	r.take(273)
	expect("EXT", "04 07 005c")
	head := expect("protected payload", fmt.Sprintf("c3 00695735a5 00000000 00 01 aaaaaaaaaaaaaaaa5555555555555555 %x", guk))
	expect("payload element", "78 0039 02")
	sealed := r.take(56)
	expect("SIGN", "2081")

	gcm, err := parametersCipher(gmk, GUKID(gmk, alice))
	testenv.Check(t, err)
	r.rest, err = gcm.Open(nil, head[12:28], sealed, head)
	testenv.Check(t, err)
	expect("key parameters", fmt.Sprintf("00 00000001 0000000000 0000000000 0000 0015 01 7b 0011 %x", group))
}

func TestCSKMessageWithPolicyFollowsItsTable(t *testing.T) {
	csk := NewCSK()
	data, err := SealCSKWithPolicy(kms.Certificate, kms.KeySet(alice, now), server, csk, now)
	testenv.Check(t, err)
	header := fmt.Sprintf("011a0501%08x0102"+"06000100"+"0000"+"04%08[1]x", csk.ID)
	policy := "0400000012" + "000106" + "010110" + "04010c" + "050100" + "060100" + "140110"
	testenv.Contains(t, fmt.Sprintf("%x", data), header, policy+"2081")
	got, err := open(data, alice, server)
	testenv.Check(t, err)
	if !reflect.DeepEqual(got, csk) {
		t.Errorf("got %x, want %x", got, csk)
	}
}

func TestOpenSaysWhichCheckFailed(t *testing.T) {
	good := upload(t, NewCSK(), now)
	swap := func(old, with string) []byte { return bytes.Replace(good, []byte(old), []byte(with), 1) }
	set := func(i int, octet byte) []byte { return slices.Concat(good[:i], []byte{octet}, good[i+1:]) }
	for want, data := range map[string][]byte{
		`IDRi is "sip:carol@example.org"`: swap("alice", "carol"),
		`IDRr is "cms.example.org"`:       swap("gms", "cms"),
		`IDRkmsi is "xms.example.org"`:    swap("kms", "xms"),
		"IDRr is missing":                 swap("\x02\x01\x00\x0fgms", "\x03\x01\x00\x0fgms"),
		"IDRr has ID type 0":              swap("\x01\x00\x0fgms", "\x00\x00\x0fgms"),
		"ID scheme is 1, want 2":          swap("\x01\x02\x01\x11", "\x01\x01\x01\x11"),
		"PRF is 0, want 1":                set(3, 0),
		"signature is wrong":              set(7, good[7]^1),
		"signature type is 1":             set(len(good)-131, 0x10),
		"PVT is not":                      set(len(good)-1, good[len(good)-1]^1),
		"HDR payload: version 2":          set(0, 2),
		"map type 3":                      set(9, 3),
		"octet 10: type 99":               set(2, 99),
		"timestamp type 2":                set(11, 2),
		"without a RAND":                  set(10, 0),
		"T payload at octet 20: comes":    slices.Concat(good[:10], []byte{byte(PayloadTime)}, good[11:20], good[10:]),
		"2 octets after the SIGN":         slices.Concat(good, []byte("\r\n")),
		"the limit is 16384":              make([]byte, MaxSize+1),
	} {
		_, err := open(data, alice, server)
		testenv.Fails(t, err, want)
	}
	for size := range good {
		_, err := Parse(good[:size])
		testenv.Fails(t, err, "cut short")
	}

	m, err := Parse(good)
	testenv.Check(t, err)
	_, err = m.Open(kms.Certificate, alice, kms.KeySet(server, now.AddDate(0, 2, 0)))
	testenv.Fails(t, err, "key period 1534", "for period 1536")

	other := identity.NewAuthority(kms.URI, kms.Period, 0, [32]byte{2})
	staleEncryption := kms.Certificate
	staleEncryption.PubEncKey = other.PubEncKey
	data, err := SealCSK(staleEncryption, kms.KeySet(alice, now), server, NewCSK(), now)
	testenv.Check(t, err)
	_, err = open(data, alice, server)
	testenv.Fails(t, err, "encrypted to another")
	data, err = SealCSK(kms.Certificate, other.KeySet(alice, now), server, NewCSK(), now)
	testenv.Check(t, err)
	_, err = open(data, alice, server)
	testenv.Fails(t, err, "signature is wrong")
}

func TestSealRefusesWhatItCannotWrite(t *testing.T) {
	for want, c := range map[string]struct {
		key    Key
		groups []string
		at     time.Time
	}{
		"RAND has 0 octets":  {Key{}, nil, now},
		"256 groups":         {newKey(GMK), make([]string, 256), now},
		"the limit is 16384": {newKey(GMK), []string{strings.Repeat("g", 1<<16)}, now},
		"the year 1":         {newKey(GMK), nil, time.Time{}},
		"key period":         {newKey(GMK), nil, now.AddDate(1, 0, 0)},
	} {
		_, err := SealGMK(kms.Certificate, kms.KeySet(server, now), alice, c.key, c.groups, c.at, TableFraming)
		testenv.Fails(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	csk := Key{ID: 2 << 28, Rand: make([]byte, 16)}
	good, keys := upload(f, csk, now), kms.KeySet(server, now)
	f.Add(good)
	f.Add(slices.Concat(good[:8], []byte{1, mapGeneric, 8, 0, 1, 0, 0, 0, 0}, good[10:]))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(data)
		if err != nil {
			return
		}
		if again := m.Marshal(); !bytes.Equal(again, data) {
			t.Errorf("read %x, and wrote %x", data, again)
		}
		if key, err := m.Open(kms.Certificate, alice, keys); err == nil && !reflect.DeepEqual(key, csk) {
			t.Errorf("opened %x, which was never sealed", key)
		}
	})
}

// BenchmarkStartUp seals and opens a CSK and a GMK, between parties that have met before.
func BenchmarkStartUp(b *testing.B) {
	exchange(b, now)
	for b.Loop() {
		exchange(b, now)
	}
}

// BenchmarkFirstStartUp also issues both parties' keys and makes their tables.
func BenchmarkFirstStartUp(b *testing.B) {
	for b.Loop() {
		periodsUsed++
		exchange(b, now.AddDate(0, 0, 30*(1+periodsUsed%900)))
	}
}

// periodsUsed outlives one run of the benchmark, as the caches do.
var periodsUsed int
