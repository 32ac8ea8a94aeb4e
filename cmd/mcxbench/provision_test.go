package main

import (
	"bytes"
	"crypto/aes"
	"crypto/subtle"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"mcxbench/internal/ipsec"
	"mcxbench/internal/testenv"
)

func TestProvisionIsPrivateAndTheSameEachTime(t *testing.T) {
	keys, dirs := t.TempDir(), []string{t.TempDir(), t.TempDir()}
	for _, dir := range dirs {
		start(t, "provision", "--config", "../../configs/cmw500-smbv100b.yaml", "--set", "mcx.key_dir="+keys, "--out", dir).ends(0, "ca.pem")
	}
	for name, want := range map[string]string{
		"handset.json": `"px_MCX_User_A_password": "psw@MCPTT&7"`, "ca.pem": "BEGIN CERTIFICATE", "token-key.pem": "BEGIN PUBLIC KEY",
		"initial-ue-config.xml": "<http-proxy>https://192.0.2.1:8443<",
	} {
		first, err := os.ReadFile(filepath.Join(dirs[0], name))
		testenv.Check(t, err)
		testenv.Contains(t, string(first), want)
		if second, _ := os.ReadFile(filepath.Join(dirs[1], name)); !bytes.Equal(first, second) {
			t.Errorf("%s differs the second time", name)
		}
	}
	for _, name := range []string{filepath.Join(keys, "keys.json"), filepath.Join(dirs[0], "handset.json")} {
		if info, err := os.Stat(name); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("%s is not private: %v", name, err)
		}
	}
	start(t, "provision", "--out", t.TempDir()).ends(2, "--config")
}

func TestIPsecIsRefusedWhereItCannotBeHad(t *testing.T) {
	reason := ipsec.Check()
	if reason == nil {
		t.Skip("this machine has ESP")
	}
	start(t, "run", "--set", "ims.ipsec=true").ends(2, "ims.ipsec", reason.Error())
}

func TestSIPpRegistersWithAKA(t *testing.T) {
	t.Parallel()
	const k, op = "keyOfSixteenByte", "operatorsVariant" // SIPp takes them as text
	block, err := aes.NewCipher([]byte(k))
	testenv.Check(t, err)
	opc := make([]byte, 16) // TS 35.206 4.1
	block.Encrypt(opc, []byte(op))
	subtle.XORBytes(opc, opc, []byte(op))
	program, server := testenv.Program(t, "sipp", "sip-tester"), testenv.FreeAddr(t)
	own := testenv.File(t, "own.yaml", "{id: own, title: t, service: mcptt, purposes: {1: p}, steps: {purposes: 1, configure_location: }}")
	run := start(t, "run", own, "--config", testenv.Shared(t, "ip-only.yaml"), "--set", "ims.listen="+server.String(),
		"--set", "ims.auth=aka", "--set", "ims.port_c=0", "--set", "ims.port_s=0", "--set", fmt.Sprintf("usim.k=%x", k), "--set", fmt.Sprintf("usim.opc=%x", opc))
	run.await("for REGISTER")
	scenario, err := os.ReadFile("testdata/register.xml")
	testenv.Check(t, err)
	scenario = bytes.Replace(scenario, []byte("password=secret"), fmt.Appendf(nil, "aka_K=%s aka_OP=%s aka_AMF=0x0000", k, op), 1)
	sipp(t, program, server, "location.xml", "-key", "suffix", "", "-sf", testenv.File(t, "aka.xml", string(scenario)))
	run.ends(0, "PASS")
}
