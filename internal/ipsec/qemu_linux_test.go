package ipsec

import (
	"crypto/aes"
	"crypto/cipher"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"mcxbench/internal/testenv"
)

// TestInQEMU runs the TestKernel tests under Debian's kernel, and has tshark read what they captured.
func TestInQEMU(t *testing.T) {
	guest := testenv.NewGuest(t)
	tshark := testenv.Program(t, "tshark", "tshark")
	guest.BuildTests("ipsec.test", "./internal/ipsec")
	console, out := guest.Run(`export ` + capturesVariable + `=/out
		mv /lib/modules /lib/hidden
		ipsec.test -test.v -test.run TestWithoutESP
		mv /lib/hidden /lib/modules
		gcm=$(find /lib/modules -name 'gcm.ko*')
		mv $gcm /lib/hidden
		ipsec.test -test.v -test.run TestWithoutGCM
		mv /lib/hidden $gcm
		ipsec.test -test.v -test.run TestKernel`)
	if strings.Contains(console, "SKIP") {
		t.Error("a test was skipped in the guest")
	}

	// The keys of sample, expanded by hand, under Wireshark's names for the algorithms.
	const ik, ck = "0x6768696a6b6c6d6e6f70717273747576", "0x30313233343536373839616263646566"
	keys := map[string]string{
		"hmac-sha-1-96": `"HMAC-SHA-1-96 [RFC2404]","` + ik + `00000000"`,
		"hmac-md5-96":   `"HMAC-MD5-96 [RFC2403]","` + ik + `"`,
		"aes-cbc":       `"AES-CBC [RFC3602]","` + ck + `"`,
		"des-ede3-cbc":  `"TripleDES-CBC [RFC2451]","` + ck + `3031323334353637"`,
		"aes-gcm":       fmt.Sprintf(`"AES-GCM with 16 octet ICV [RFC4106]","%s%x"`, ck, gcmSalt),
		"null":          `"NULL",""`,
	}
	eachCombination(t, func(t *testing.T, family, name string, a Associations) {
		if a.Algorithms == GMAC {
			checkGMAC(t, filepath.Join(out, name+".pcap"), a.IK)
			return
		}
		printed, err := exec.Command(tshark, "-n", "-r", filepath.Join(out, name+".pcap"), "-Y", "!arp && !icmpv6",
			"-o", "esp.enable_encryption_decode:TRUE", "-o", "esp.enable_authentication_check:TRUE",
			"-o", fmt.Sprintf(`uat:esp_sa:"%s","*","*","*",%s,%s`, family, keys[a.Encryption], keys[a.Integrity]),
			"-T", "fields", "-E", "separator=/s", "-e", "esp.icv_good", "-e", "esp.spi",
			"-e", "udp.srcport", "-e", "tcp.srcport", "-e", "udp.dstport", "-e", "tcp.dstport", "-e", "udp.payload", "-e", "tcp.payload").Output()
		testenv.Check(t, err)
		var packets strings.Builder
		for line := range strings.Lines(string(printed)) {
			if !strings.HasPrefix(line, "1 0x") && !strings.HasPrefix(line, "True 0x") {
				t.Errorf("a packet is not ESP with a good check value: %q", line)
			}
			fmt.Fprintln(&packets, strings.Join(strings.Fields(line), " "))
		}
		// The SPI is the one that the receiver announced for the port (TS 33.203 7.1).
		for _, path := range []string{"0x00001001 6064 5062", "0xf0001002 6062 5064", "0x00002001 5064 6062", "0x00002002 5062 6064"} {
			testenv.Contains(t, packets.String(), fmt.Sprintf("%s %x\n", path, "over udp"), fmt.Sprintf("%s %x\n", path, "over tcp"))
		}
	})
}

// checkGMAC verifies each ESP packet of a capture as RFC 4543 3 has it, since tshark lacks that algorithm.
func checkGMAC(t *testing.T, capture string, key [16]byte) {
	const headerSize, ivSize, icvSize = 8, 8, 16
	gmac := must(cipher.NewGCM(must(aes.NewCipher(key[:]))))
	file := must(os.Open(capture))
	defer func() { _ = file.Close() }()
	var verified strings.Builder
	for packet := range gopacket.NewPacketSource(must(pcapgo.NewReader(file)), layers.LinkTypeEthernet).Packets() {
		layer := packet.Layer(layers.LayerTypeIPSecESP)
		if layer == nil {
			continue
		}
		esp := layer.LayerContents()
		nonce := slices.Concat([]byte(gmacSalt), esp[headerSize:headerSize+ivSize])
		covered, icv := esp[:len(esp)-icvSize], esp[len(esp)-icvSize:]
		if _, err := gmac.Open(nil, nonce, icv, covered); err != nil {
			t.Errorf("packet %x: %v", esp, err)
		}
		verified.Write(covered)
	}
	testenv.Contains(t, verified.String(), "over udp", "over tcp")
}
