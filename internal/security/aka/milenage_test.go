package aka

import (
	"encoding/hex"
	"fmt"
	"testing"

	"mcxbench/internal/testenv"
)

// testSets are the conformance test data of 3GPP TS 35.208 V16.0.0, 4.3.1 to 4.3.8. Set 2 repeats set 1.
var testSets = []struct {
	name, k, rand, opc                 string
	sqn                                uint64
	amf                                uint16
	f1, f1Star, f2, f3, f4, f5, f5Star string
}{
	{
		name: "1 and 2", k: "465b5ce8b199b49faa5f0a2ee238a6bc", rand: "23553cbe9637a89d218ae64dae47bf35",
		sqn: 0xff9bb4d0b607, amf: 0xb9b9, opc: "cd63cb71954a9f4e48a5994e37a02baf",
		f1: "4a9ffac354dfafb3", f1Star: "01cfaf9ec4e871e9", f2: "a54211d5e3ba50bf", f5: "aa689c648370",
		f3: "b40ba9a3c58b2a05bbf0d987b21bf8cb", f4: "f769bcd751044604127672711c6d3441", f5Star: "451e8beca43b",
	},
	{
		name: "3", k: "fec86ba6eb707ed08905757b1bb44b8f", rand: "9f7c8d021accf4db213ccff0c7f71a6a",
		sqn: 0x9d0277595ffc, amf: 0x725c, opc: "1006020f0a478bf6b699f15c062e42b3",
		f1: "9cabc3e99baf7281", f1Star: "95814ba2b3044324", f2: "8011c48c0c214ed2", f5: "33484dc2136b",
		f3: "5dbdbb2954e8f3cde665b046179a5098", f4: "59a92d3b476a0443487055cf88b2307b", f5Star: "deacdd848cc6",
	},
	{
		name: "4", k: "9e5944aea94b81165c82fbf9f32db751", rand: "ce83dbc54ac0274a157c17f80d017bd6",
		sqn: 0x0b604a81eca8, amf: 0x9e09, opc: "a64a507ae1a2a98bb88eb4210135dc87",
		f1: "74a58220cba84c49", f1Star: "ac2cc74a96871837", f2: "f365cd683cd92e96", f5: "f0b9c08ad02e",
		f3: "e203edb3971574f5a94b0d61b816345d", f4: "0c4524adeac041c4dd830d20854fc46b", f5Star: "6085a86c6f63",
	},
	{
		name: "5", k: "4ab1deb05ca6ceb051fc98e77d026a84", rand: "74b0cd6031a1c8339b2b6ce2b8c4a186",
		sqn: 0xe880a1b580b6, amf: 0x9f07, opc: "dcf07cbd51855290b92a07a9891e523e",
		f1: "49e785dd12626ef2", f1Star: "9e85790336bb3fa2", f2: "5860fc1bce351e7e", f5: "31e11a609118",
		f3: "7657766b373d1c2138f307e3de9242f9", f4: "1c42e960d89b8fa99f2744e0708ccb53", f5Star: "fe2555e54aa9",
	},
	{
		name: "6", k: "6c38a116ac280c454f59332ee35c8c4f", rand: "ee6466bc96202c5a557abbeff8babf63",
		sqn: 0x414b98222181, amf: 0x4464, opc: "3803ef5363b947c6aaa225e58fae3934",
		f1: "078adfb488241a57", f1Star: "80246b8d0186bcf1", f2: "16c8233f05a0ac28", f5: "45b0f69ab06c",
		f3: "3f8c7587fe8e4b233af676aede30ba3b", f4: "a7466cc1e6b2a1337d49d3b66e95d7b4", f5Star: "1f53cd2b1113",
	},
	{
		name: "7", k: "2d609d4db0ac5bf0d2c0de267014de0d", rand: "194aa756013896b74b4a2a3b0af4539e",
		sqn: 0x6bf69438c2e4, amf: 0x5f67, opc: "c35a0ab0bcbfc9252caff15f24efbde0",
		f1: "bd07d3003b9e5cc3", f1Star: "bcb6c2fcad152250", f2: "8c25a16cd918a1df", f5: "7e6455f34cf3",
		f3: "4cd0846020f8fa0731dd47cbdc6be411", f4: "88ab80a415f15c73711254a1d388f696", f5Star: "dc6dd01e8f15",
	},
	{
		name: "8", k: "a530a7fe428fad1082c45eddfce13884", rand: "3a4c2b3245c50eb5c71d08639395764d",
		sqn: 0xf63f5d768784, amf: 0xb90e, opc: "27953e49bc8af6dcc6e730eb80286be3",
		f1: "53761fbd679b0bad", f1Star: "21adfd334a10e7ce", f2: "a63241e1ffc3e5ab", f5: "88196c47986f",
		f3: "10f05bab75a99a5fbb98a9c287679c3b", f4: "f9ec0865eb32f22369cade40c59c3a44", f5Star: "c987a3d23115",
	},
}

func hexBlock(t *testing.T, text string) [16]byte {
	t.Helper()
	data, err := hex.DecodeString(text)
	testenv.Check(t, err)
	return [16]byte(data)
}

func TestMilenageReproducesTS35208(t *testing.T) {
	for _, set := range testSets {
		t.Run("set "+set.name, func(t *testing.T) {
			same := func(name string, got []byte, want string) {
				t.Helper()
				if hex.EncodeToString(got) != want {
					t.Errorf("%s: got %x, want %s", name, got, want)
				}
			}
			card := Card{K: hexBlock(t, set.k), OPc: new(hexBlock(t, set.opc))}
			challenge := hexBlock(t, set.rand)

			f := card.functions(challenge)
			f1, f1Star := f.macs(octets(set.sqn), set.amf)
			f2, f3, f4 := f.keys()
			f5, f5Star := f.masks()
			same("f1", f1[:], set.f1)
			same("f1*", f1Star[:], set.f1Star)
			same("f2", f2, set.f2)
			same("f3", f3[:], set.f3)
			same("f4", f4[:], set.f4)
			same("f5", f5[:], set.f5)
			same("f5*", f5Star[:], set.f5Star)

			// TS 33.102 6.3.2: AUTN is SQN xor AK, then AMF, then MAC.
			v := card.Vector(challenge, set.sqn, set.amf)
			same("AUTN", v.AUTN[:], fmt.Sprintf("%012x%04x%s", set.sqn^number(f5[:]), set.amf, set.f1))
			same("RES", v.RES, set.f2)
			same("CK", v.CK[:], set.f3)
			same("IK", v.IK[:], set.f4)
		})
	}
}
