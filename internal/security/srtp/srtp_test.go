package srtp

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"slices"
	"testing"

	"mcxbench/internal/security/mikey"
	"mcxbench/internal/testenv"
)

const alice = "sip:alice@example.org"

var (
	csk     = mikey.Key{ID: 0x2ddd5bf0, Key: [16]byte(unhex("e06e65106183547342d3e8a6ce2540a8")), Rand: unhex("4d13c41798b82de13b701a9697328edd")}
	gmk     = mikey.Key{ID: 0x01020304, Key: [16]byte{1}, Rand: make([]byte, 16)}
	request = unhex("80cc0004112233444d435630000205000d028000")
)

func unhex(text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil {
		panic(err)
	}
	return data
}

func media(ssrc byte, sequence uint16) []byte {
	return append([]byte{0x80, 96, byte(sequence >> 8), byte(sequence), 0, 0, 0, 0, 0, 0, 0, ssrc}, "picture"...)
}

func contexts(t testing.TB) (group, client *Context) {
	t.Helper()
	group, err := ForGroup(gmk, alice)
	testenv.Check(t, err)
	client, err = ForClient(csk)
	testenv.Check(t, err)
	return group, client
}

func apply(t testing.TB, transform func([]byte) ([]byte, error), packet []byte) []byte {
	t.Helper()
	packet, err := transform(packet)
	testenv.Check(t, err)
	return packet
}

func same(t *testing.T, name string, got []byte, want ...[]byte) {
	t.Helper()
	if want := slices.Concat(want...); !bytes.Equal(got, want) {
		t.Errorf("%s: got %x, want %x", name, got, want)
	}
}

// session is RFC 7714 written a second time. The RFC's vectors start from session keys, which pion does not take.
type session struct{ key, salt []byte }

// newSession derives as in RFC 3711 4.3. The label is 0 for SRTP and 3 for SRTCP.
func newSession(key, salt []byte, label byte) session {
	block, _ := aes.NewCipher(key)
	derive := func(label byte) []byte {
		x := slices.Concat(salt, make([]byte, 4))
		x[7] ^= label
		block.Encrypt(x, x)
		return x
	}
	return session{derive(label), derive(label + 2)[:12]}
}

func (s session) seal(iv, plain, associated []byte) []byte {
	block, _ := aes.NewCipher(s.key)
	gcm, _ := cipher.NewGCM(block)
	subtle.XORBytes(iv, iv, s.salt)
	return gcm.Seal(nil, iv, plain, associated)
}

func (s session) rtp(p []byte, roc uint32) []byte {
	return slices.Concat(p[:12], s.seal(slices.Concat([]byte{0, 0}, p[8:12], word(roc), p[2:4]), p[12:], p[:12]))
}

func (s session) rtcp(p []byte, index uint32) []byte {
	flagged := word(1<<31 | index)
	return slices.Concat(p[:8], s.seal(slices.Concat([]byte{0, 0}, p[4:8], []byte{0, 0}, word(index)), p[8:], slices.Concat(p[:8], flagged)), flagged)
}

// The values are the AEAD_AES_128_GCM test vectors of RFC 7714 (D. McGrew and K. Igoe), sections 16 and 17.
// The first line of each packet is the header, which stays in clear.
func TestReferenceGivesRFC7714Vectors(t *testing.T) {
	s := session{key: unhex("000102030405060708090a0b0c0d0e0f"), salt: unhex("517569642070726f2071756f")}

	rtp := unhex("8040f17b8041f8d35501a0b2" +
		"47616c6c696120657374206f6d6e69732064697669736120696e207061727465732074726573")
	srtp := unhex("8040f17b8041f8d35501a0b2" +
		"f24de3a3fb34de6cacba861c9d7e4bcabe633bd50d294e6f42a5f47a51c7d19b36de3adf8833899d" +
		"7f27beb16a9152cf765ee4390cce")
	same(t, "SRTP", s.rtp(rtp, 0), srtp)

	rtcp := unhex("81c8000d4d617273" +
		"4e5450314e545032525450200000042a0000e9304c756e61deadbeefdeadbeefdeadbeefdeadbeefdeadbeef")
	srtcp := unhex("81c8000d4d617273" +
		"63e94885dcdab67ca727d7662f6b7e997ff5c0f76c06f32dc676a5f1730d6fda4ce09b4686303ded" +
		"0bb9275bc84aa45896cf4d2fc5abf87245d9eade800005d4")
	same(t, "SRTCP", s.rtcp(rtcp, 0x5d4), srtcp)
}

func TestGroupAgreesWithReferenceAcrossRollover(t *testing.T) {
	sender, _ := contexts(t)
	guk := mikey.GUKID(gmk, alice)
	key, salt := master(gmk, 5, guk)
	for roc, sequence := range []uint16{65535, 0} {
		packet := media(1, sequence)
		body, trailer := newSession(key, salt, 0).rtp(packet, uint32(roc)), word(uint32(roc))
		sent := apply(t, sender.ProtectRTP, packet)
		same(t, "SRTP", sent, body, word(gmk.ID), word(guk), trailer)
		for _, form := range [][]byte{sent, slices.Concat(body, word(gmk.ID), trailer)} {
			lateJoiner, _ := contexts(t)
			same(t, "RTP", apply(t, lateJoiner.UnprotectRTP, form), packet)
		}
	}
	reference := newSession(key, salt, 3)
	same(t, "SRTCP", apply(t, sender.ProtectRTCP, request), reference.rtcp(request, 1), word(gmk.ID), word(guk))
	same(t, "RTCP", apply(t, sender.UnprotectRTCP, append(reference.rtcp(request, 0), word(gmk.ID)...)), request)
}

// Etherstack's vectors, as published by Streamwide, are for MCPTT: CS-ID 4 for a group and 6 for a client.
func TestMasterKeyVectors(t *testing.T) {
	group := mikey.Key{ID: 0x09bf9d37, Key: [16]byte(unhex("fcfe65cd967c58d260b603ccb9a887a9")), Rand: unhex("6819e679461120e10ac458cce67b8024")}
	for user, want := range map[string]string{
		"sip:p25user01@etherstack.com":   "01c8de7b" + "64837d2b4d69a266e4489d3807353ad9" + "8b2f081ce8e8bdab1f8d9eb8",
		"sip:p25user02@etherstack.co.jp": "0abe69d0" + "de81b70c4ae0ff3f79364df586c2e0ce" + "750ea7422b4d5a8ff475c6d5",
	} {
		id := mikey.GUKID(group, user)
		key, salt := master(group, 4, id)
		same(t, "GUK-ID, key and salt of "+user, slices.Concat(word(id), key, salt), unhex(want))
	}
	client := mikey.Key{ID: 0x1c5f7886, Key: [16]byte(unhex("28ba74447f037dcc09ad7f2576dc2def")), Rand: []byte("030246a070da332e")}
	key, salt := master(client, 6, client.ID)
	same(t, "key and salt", slices.Concat(key, salt), unhex("185d08cb5a226d19d71679adf5e415be"), unhex("d1d648b2a0040633a3dd72e5"))
}

func TestTransmissionRequestVector(t *testing.T) {
	key, salt := master(csk, 8, csk.ID)
	same(t, "master key and salt", slices.Concat(key, salt), unhex("55ee61296a5ce73cc3df021eecdab439"), unhex("dbf92c250791fa2f5e6ffcf8"))
	_, client := contexts(t)
	sent := apply(t, client.ProtectRTCP, request)
	same(t, "SRTCP", sent, unhex("80cc000411223344565edfa95960b3eb61282aa021ad1ea11c855bd0efd78f42275d484d800000012ddd5bf0"))
	same(t, "reference", sent, newSession(key, salt, 3).rtcp(request, 1), word(csk.ID))
	same(t, "RTCP", apply(t, client.UnprotectRTCP, sent), request)
}

func TestRefusalsSayWhy(t *testing.T) {
	group, client := contexts(t)
	for _, c := range []struct {
		protect, unprotect func([]byte) ([]byte, error)
		packet             []byte
	}{
		{group.ProtectRTP, group.UnprotectRTP, media(1, 7)},
		{group.ProtectRTP, group.UnprotectRTP, media(2, 7)},
		{group.ProtectRTCP, group.UnprotectRTCP, request},
		{client.ProtectRTCP, client.UnprotectRTCP, request},
	} {
		sent := apply(t, c.protect, c.packet)
		damaged := bytes.Clone(sent)
		damaged[14] ^= 1
		for want, packet := range map[string][]byte{
			"failed authentication": damaged, "wrong MKI": slices.Concat(sent, make([]byte, 8)),
			"packet of 20 octets": sent[:20], "packet of 65536 octets": make([]byte, MaxSize+1),
		} {
			_, err := c.unprotect(packet)
			testenv.Fails(t, err, want)
		}
		same(t, "after the refusals", apply(t, c.unprotect, sent), c.packet)
		if _, err := c.unprotect(sent); !errors.Is(err, ErrReplay) {
			t.Errorf("second time: got %v, want %v", err, ErrReplay)
		}
	}
	bob, err := ForGroup(gmk, "sip:bob@example.org")
	testenv.Check(t, err)
	_, err = group.UnprotectRTP(apply(t, bob.ProtectRTP, media(3, 1)))
	testenv.Fails(t, err, "wrong MKI")
	_, err = client.UnprotectRTCP(slices.Concat(request, make([]byte, tagSize), word(9), word(csk.ID)))
	testenv.Fails(t, err, "not encrypted")
	_, err = ForClient(mikey.Key{})
	testenv.Fails(t, err, "no RAND")
}

func FuzzUnprotect(f *testing.F) {
	group, client := contexts(f)
	f.Add(apply(f, group.ProtectRTP, media(1, 1)))
	f.Add(apply(f, group.ProtectRTCP, request))
	f.Add(apply(f, client.ProtectRTCP, request))
	f.Fuzz(func(t *testing.T, packet []byte) {
		group, client := contexts(t)
		before := bytes.Clone(packet)
		for _, unprotect := range []func([]byte) ([]byte, error){group.UnprotectRTP, group.UnprotectRTCP, client.UnprotectRTP, client.UnprotectRTCP} {
			if plain, err := unprotect(packet); err == nil && !bytes.Equal(plain, request) && !bytes.Equal(plain, media(1, 1)) {
				t.Errorf("accepted %x, which was never sent", plain)
			}
			same(t, "argument", packet, before)
		}
	})
}

func BenchmarkMedia(b *testing.B) {
	group, _ := contexts(b)
	packet := append(media(1, 0), make([]byte, 1200)...)
	for i := 0; b.Loop(); i++ {
		packet[2], packet[3] = byte(i>>8), byte(i)
		apply(b, group.UnprotectRTP, apply(b, group.ProtectRTP, packet))
	}
}
