package main

import (
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"mcxbench/internal/testenv"
)

// baresipConfig keeps baresip on loopback. It loads no module for a console, media or STUN, and its only name server
// is a port of the test's own, which it has no reason to ask: the outbound proxy is an address.
// No setting moves the resolver's own socket off the wildcard address, but nothing is sent from it.
const baresipConfig = `net_interface 127.0.0.1
sip_listen 127.0.0.1:0
dns_server %s
module_path /usr/lib/baresip/modules
module_tmp account.so
`

const baresipAccount = `<sip:user-a@ims.example.org>;outbound="sip:%s;transport=%s";regint=600;` +
	"auth_user=user-a@ims.example.org;auth_pass=%s\n"

// baresip is Debian's softphone, with one account at the SS.
type baresip struct {
	t       *testing.T
	process *exec.Cmd
	output  testenv.Output
	ended   chan struct{}
}

func startBaresip(t *testing.T, program string, server netip.AddrPort, transport, password string) *baresip {
	t.Helper()
	dir := filepath.Dir(testenv.File(t, "config", fmt.Sprintf(baresipConfig, testenv.FreeAddr(t))))
	account := fmt.Sprintf(baresipAccount, server, transport, password)
	testenv.Check(t, os.WriteFile(filepath.Join(dir, "accounts"), []byte(account), 0o600))

	// It ends by itself after 30 s, so a test that waits for it in vain fails.
	b := &baresip{t: t, ended: make(chan struct{})}
	b.process = exec.CommandContext(t.Context(), program, "-4", "-f", dir, "-t", "30")
	b.process.Stdout, b.process.Stderr = &b.output, &b.output
	testenv.Check(t, b.process.Start())
	go func() {
		defer close(b.ended)
		_ = b.process.Wait()
	}()
	t.Cleanup(func() { <-b.ended })
	return b
}

// await returns once the text is in out, which is the output of baresip or of the SS.
func (b *baresip) await(out *testenv.Output, text string) {
	b.t.Helper()
	if !out.Await(text, b.ended) {
		b.t.Fatalf("baresip ended before %q:\n%s\n%s", text, &b.output, out)
	}
}

// quit makes baresip de-register, and waits until it has had its answer and ended.
func (b *baresip) quit() {
	b.t.Helper()
	testenv.Check(b.t, b.process.Process.Signal(os.Interrupt))
	<-b.ended
}

func serveWithDigest(t *testing.T, password string) (*command, netip.AddrPort) {
	t.Helper()
	server := testenv.FreeAddr(t)
	serve := start(t, "serve", "--set", "ims.listen="+server.String(),
		"--set", "ims.auth=digest", "--set", "identities.password="+password)
	serve.await("listening")
	return serve, server
}

func TestBaresipRegistersAndLeaves(t *testing.T) {
	for _, transport := range []string{"UDP", "TCP"} {
		t.Run(transport, func(t *testing.T) {
			program := testenv.Program(t, "baresip", "baresip-core")
			serve, server := serveWithDigest(t, "secret")
			client := startBaresip(t, program, server, transport, "secret")
			client.await(&client.output, "200 OK")
			client.quit()
			serve.interrupt()
			serve.ends(130, "401 Unauthorized",
				"sip:user-a@ims.example.org registered", "over "+transport, "de-registers")
		})
	}
}

func TestBaresipWithAWrongPasswordIsRefused(t *testing.T) {
	program := testenv.Program(t, "baresip", "baresip-core")
	serve, server := serveWithDigest(t, "secret")
	client := startBaresip(t, program, server, "UDP", "wrong")
	client.await(&client.output, "403 Forbidden")
	serve.interrupt()
	serve.ends(130, "identities.password")
}
