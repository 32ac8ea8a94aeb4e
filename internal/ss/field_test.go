package ss

import (
	"fmt"
	"net/netip"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
)

// The files in testdata were sent by a client that shares no code with the bench. These helpers send them again.

// field is a SIP stack that answers 200 to every request but ACK.
type field struct{ *client }

func (n *network) field(host string) field {
	c := &client{network: n, impu: n.impu()}
	var err error
	c.Endpoint, err = sipstack.Listen(sipstack.Config{
		Listen: netip.AddrPortFrom(netip.MustParseAddr(host), 0), Clock: n.clock,
		OnRequest: func(in *sipstack.Incoming) {
			c.requests = append(c.requests, in)
			if in.Request.Method != "ACK" {
				_ = in.Reply(200, "OK")
			}
		},
	})
	testenv.Check(n.t, err)
	n.t.Cleanup(c.Close)
	return field{c}
}

// registeredField is a client that has registered without a challenge.
func registeredField(t *testing.T, sets ...string) (*network, field) {
	n := start(t, append([]string{"mcx.protect_media=false"}, sets...)...)
	f := n.field("127.0.0.1")
	f.exchange(f.register(600000), 200)
	return n, f
}

var (
	contactAddress = regexp.MustCompile(`@127\.0\.0\.\d:\d+`)
	serverPort     = regexp.MustCompile(`port-s=\d+`)
)

// input reads a file, as if this stack had made it. changes are pairs of an old and a new text.
func (f field) input(name string, changes ...string) *sipmsg.Message {
	t := f.network.t
	t.Helper()
	data, err := os.ReadFile("testdata/" + name + ".sip")
	testenv.Check(t, err)
	m, err := sipmsg.Parse(data)
	testenv.Check(t, err)
	m.Remove("Via")
	replacer := strings.NewReplacer(changes...)
	for i, h := range m.Headers {
		if h.Name == "Security-Client" {
			h.Value = serverPort.ReplaceAllString(h.Value, fmt.Sprint("port-s=", f.Addr().Port()))
		}
		m.Headers[i].Value = replacer.Replace(contactAddress.ReplaceAllString(h.Value, "@"+f.Addr().String()))
	}
	m.URI, m.Body = replacer.Replace(m.URI), []byte(replacer.Replace(string(m.Body)))
	return m
}

var (
	encryptedElement = regexp.MustCompile(`type="Encrypted"><EncryptedData.*</EncryptedData>`)
	encryptedURI     = regexp.MustCompile(`sip:[^"]*@mc1-encryption\.3gppnetwork\.org`)
)

// withValues puts values where the input has ciphertext, since its key was thrown away.
// requestURI is for the info body, and uris are for the PIDF.
func (f field) withValues(m *sipmsg.Message, service mc.Service, requestURI string, uris ...string) *sipmsg.Message {
	element := `type="Normal"><` + string(service) + "URI>" + requestURI + "</" + string(service) + "URI>"
	m.Body = encryptedElement.ReplaceAllLiteral(m.Body, []byte(element))
	key := f.network.key(f.network.settings.Users()[0].ServiceID(service))
	m.Body = encryptedURI.ReplaceAllFunc(m.Body, func([]byte) []byte {
		uri := uris[0]
		uris = uris[1:]
		return []byte(key.EncryptURI(uri))
	})
	return m
}

// notifies returns the NOTIFYs that have come since the last call.
func (f field) notifies() (list []*sipmsg.Message) {
	for _, in := range f.requests {
		if in.Request.Method == "NOTIFY" {
			list = append(list, in.Request)
		}
	}
	f.requests = nil
	return list
}

func (f field) notify() *sipmsg.Message {
	f.network.t.Helper()
	list := f.notifies()
	if len(list) != 1 {
		f.network.t.Fatalf("got %d NOTIFYs, want one", len(list))
	}
	return list[0]
}

func (n *network) wait(d time.Duration) { testenv.Check(n.t, n.clock.Sleep(n.t.Context(), d)) }

// lastServed checks how the latest message was recorded, and that no step will have to judge any.
func (n *network) lastServed(class Class, says ...string) {
	n.t.Helper()
	if len(n.arrivals) > 0 || len(n.served) == 0 {
		n.t.Fatalf("%d messages were served, and these wait for a step: %v", len(n.served), n.arrivals)
	}
	v := n.served[len(n.served)-1]
	if testenv.Contains(n.t, v.String(), says...); v.Class != class {
		n.t.Errorf("%s: got class %d, want %d", v, v.Class, class)
	}
}
