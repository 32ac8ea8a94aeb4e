package serve

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/settings"
	"mcxbench/internal/testenv"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/wire/mc"
)

// desk is a developer with serve and a client, under the full bootstrap and with all protection.
type desk struct {
	t       *testing.T
	service mc.Service
	client  *handset.Handset
	keys    io.Writer
	screen  testenv.Output
	printed chan struct{}
	read    int // of the screen, by sees
}

func newDesk(t *testing.T, service mc.Service, options Options) *desk {
	t.Helper()
	config, _, err := settings.Load(settings.Sources{Sets: []string{"ims.auth=digest"}})
	testenv.Check(t, err)
	d := &desk{t: t, service: service, printed: make(chan struct{}, 1)}
	input, keys := io.Pipe()
	d.keys, options.Input = keys, input
	l, err := start(config, d, options)
	testenv.Check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		l.serve(ctx, options)
	}()
	t.Cleanup(func() {
		stop()
		_ = keys.Close()
		if <-done; t.Failed() {
			t.Log(&d.screen)
		}
	})
	d.client, err = handset.Start(handset.Config{Clock: clock.Wall{}, Provisioning: provisioning(config, l)})
	testenv.Check(t, err)
	t.Cleanup(d.client.Close)
	d.does(mmi.SwitchOn)
	return d
}

func provisioning(config *settings.Settings, l *server) handset.Provisioning {
	user, mcx, core := config.Identities.User, config.MCX, l.board.ss.Core
	p := handset.Provisioning{
		PCSCF: l.board.ss.Addr(), Domain: string(config.IMS.Domain),
		IMPU: string(user.IMPU), IMPI: user.IMPI, Password: user.Password,
		ServiceIDs: map[mc.Service]string{}, Directories: map[mc.Service]handset.Directory{},
		Bootstrap: &handset.Bootstrap{
			InitialConfigURL: core.InitialConfigURL(), CA: core.CA(), TrK: core.TrK, InK: core.InK,
			User: mcx.Login.User, Password: mcx.Login.Password, KMSUser: mcx.KMSUser,
			ClientID: mcx.OAuth.ClientID, RedirectURI: mcx.OAuth.RedirectURI,
		},
	}
	for _, service := range mc.Services {
		peers := config.Identities.Peers(service)
		p.ServiceIDs[service] = user.ServiceID(service)
		p.Directories[service] = handset.Directory{UserB: string(peers.UserB), GroupA: string(peers.GroupA)}
	}
	return p
}

func (d *desk) does(action mmi.Name) {
	d.t.Helper()
	if err := d.client.Act(d.t.Context(), mmi.Request{Name: action, Service: d.service}); err != nil {
		d.t.Fatalf("%s: %v", action, err)
	}
}

func (d *desk) isShown(check mmi.Name) {
	d.t.Helper()
	if yes, err := d.client.Check(d.t.Context(), mmi.Request{Name: check, Service: d.service}); !yes {
		d.t.Fatalf("the client does not show %s: %v", check, err)
	}
}

func (d *desk) types(line string) {
	d.t.Helper()
	_, err := fmt.Fprintln(d.keys, line)
	testenv.Check(d.t, err)
}

// Write is the screen of serve.
func (d *desk) Write(p []byte) (int, error) {
	n, err := d.screen.Write(p)
	select {
	case d.printed <- struct{}{}:
	default:
	}
	return n, err
}

// sees waits for each text in turn, after what it has seen before.
func (d *desk) sees(texts ...string) {
	d.t.Helper()
	stuck := time.After(20 * time.Second)
	for _, text := range texts {
		for !strings.Contains(d.screen.String()[d.read:], text) {
			select {
			case <-d.printed:
			case <-stuck:
				d.t.Fatalf("serve has not printed %q", text)
			}
		}
		d.read += strings.Index(d.screen.String()[d.read:], text) + len(text)
	}
}

// calledAndLeft lets the call of Options.Call come and go. The client is then ready.
func (d *desk) calledAndLeft() {
	d.t.Helper()
	d.sees("user B calls sip:user-a@ims.example.org (pre-arranged group)", "it is set up")
	d.types("end")
	d.sees("the client answers the BYE with 200")
}

func TestFloorControlByHand(t *testing.T) {
	t.Parallel()
	d := newDesk(t, mc.MCPTT, Options{Call: "mcptt"})
	d.calledAndLeft()
	d.does(mmi.GroupCall)
	d.isShown(mmi.ShowsGranted)
	d.sees("MCPTT call: sip:user-a@ims.example.org calls (pre-arranged group), and is answered", "grant_to_first_rtp")
	d.does(mmi.ReleaseTalkKey)
	d.sees("Floor Release", "Floor Idle")

	d.does(mmi.PressTalkKey)
	d.isShown(mmi.ShowsGranted)
	d.types("talk")
	d.isShown(mmi.ShowsRevoked)
	d.sees("Floor Revoke", "Floor Taken")
	d.isShown(mmi.ShowsAnnounced)
	d.does(mmi.ReleaseTalkKey)
	d.does(mmi.PressTalkKey)
	d.isShown(mmi.ShowsRejected)
	d.does(mmi.ReleaseTalkKey)

	d.does(mmi.UpgradeToEmergency) // which pre-empts user B
	d.isShown(mmi.ShowsGranted)
	d.sees("the priority is emergency")
	d.types("stop")
	d.sees("not done: user B is not talking")
	d.does(mmi.ReleaseTalkKey)
	d.does(mmi.CancelEmergency)
	d.sees("the priority is normal")
	d.does(mmi.EndCall)
	d.sees("the client has ended it")
	d.types("end")
	d.sees("not done: there is no call")
}

func TestTransmissionControlByHand(t *testing.T) {
	t.Parallel()
	d := newDesk(t, mc.MCVideo, Options{Call: "mcvideo"})
	d.calledAndLeft()
	d.types("call mcvideo manual")
	d.isShown(mmi.ShowsIncomingCall)
	d.does(mmi.AcceptCall)
	d.sees("it is set up")
	d.does(mmi.RequestTransmission)
	d.isShown(mmi.ShowsGranted)
	d.sees("grant_to_first_rtp")
	d.does(mmi.EndTransmission)
	d.sees("Transmission End Response", "Transmission Idle")
	d.types("talk")
	d.isShown(mmi.ShowsAnnounced)
	d.does(mmi.RequestReception)
	d.sees("Receive Media Response")
	d.does(mmi.EndReception)
	d.sees("Media Reception End Response")
	d.types("stop")
	d.sees("Transmission End Notify", "Transmission Idle")
	d.does(mmi.EndCall)
	d.sees("the client has ended it")
}

func TestPrivateCallsAndAlertsByHand(t *testing.T) {
	t.Parallel()
	for _, service := range mc.Services {
		t.Run(string(service), func(t *testing.T) {
			t.Parallel()
			d := newDesk(t, service, Options{Call: string(service)})
			d.calledAndLeft()
			d.does(mmi.PrivateCall)
			d.sees("calls (private), and is answered", "grant_to_first_rtp") // so the SS has opened the PCK
			d.types("end")
			d.sees("the client answers the BYE with 200")
			d.types("call private " + string(service))
			d.sees("(private)", "it is set up")
			d.does(mmi.EndCall)
			d.sees("the client has ended it")

			d.does(mmi.SendAlert)
			d.sees("raises an "+service.Name()+" emergency alert", "answers the confirmation of the alert with 200")
			d.does(mmi.CancelAlert)
			d.sees("cancels its "+service.Name()+" emergency alert", "answers the confirmation of the alert with 200")

			d.types("call sip:nobody@example.org")
			d.sees("not done: no such client is registered")
		})
	}
}
