package handset

import (
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/media"
	"mcxbench/internal/mmi"
	"mcxbench/internal/security/xmlenc"
	"mcxbench/internal/security/xmlsig"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/sipmsg"
	"mcxbench/internal/wire/tc"
)

// floorLog is an Editor that notes each control message with its second. It marks the bit of a dual floor.
type floorLog struct {
	clock clock.Clock
	start time.Time
	sent  []string
}

func (l *floorLog) SIP(*sipmsg.Message, *xmlenc.Key, *xmlsig.Key) {}
func (l *floorLog) HTTP(_ *http.Request, body []byte) []byte      { return body }

func (l *floorLog) Control(m *tc.Message) {
	entry := fmt.Sprintf("%.0f %s", l.clock.Now().Sub(l.start).Seconds(), strings.TrimPrefix(m.Type.String(), "Floor "))
	if m.Indicates(tc.DualFloor) {
		entry += " G"
	}
	l.sent = append(l.sent, entry)
}

// floorEvent is something that happens to a floor participant.
type floorEvent func(*call)

func does(name mmi.Name) floorEvent { return func(c *call) { c.act(name) } }

func gets(kind tc.Type, bits tc.Indicator) floorEvent {
	return func(c *call) { c.control(&tc.Message{Type: kind, Indicator: &bits}) }
}

func getsAsking(kind tc.Type) floorEvent {
	return func(c *call) { c.control(&tc.Message{Type: kind, WantAck: true}) }
}

// The clauses are those of TS 24.380 6.2.4. Every timer is 2 s, and each row is followed by 20 s without an answer.
func TestFloorParticipant(t *testing.T) {
	press, release, position := does(mmi.PressTalkKey), does(mmi.ReleaseTalkKey), does(mmi.RequestQueuePosition)
	granted, taken, idle := gets(tc.FloorGranted, tc.Normal), gets(tc.FloorTaken, tc.Normal), gets(tc.FloorIdle, tc.Normal)
	inQueue, speech := gets(tc.FloorQueuePositionInfo, tc.Normal), (*call).hearSpeech
	emergency := func(c *call) { c.priority, c.highestPriority = mc.Emergency, 3 }
	cautious := func(c *call) { c.h.config.Variations = []Variation{OtherFloorOptions} }
	ownRelease := func(c *call) { c.control(&tc.Message{Type: tc.FloorReleaseMultiTalker, UserID: user}) }
	othersRelease := func(c *call) { c.control(&tc.Message{Type: tc.FloorReleaseMultiTalker, UserID: server}) }
	const releases = "0 Release, 2 Release, 4 Release"

	for name, e := range map[string]struct {
		events []floorEvent
		sent   string
		state  transmissionState
		shown  mmi.Name
	}{
		"4.5, 4.6: T101 and C101":   {[]floorEvent{press}, "0 Request, 2 Request, 4 Request", noPermission, mmi.ShowsRequestTimeout},
		"4.2: granted":              {[]floorEvent{press, getsAsking(tc.FloorGranted)}, "0 Request, 0 Ack", hasPermission, mmi.ShowsGranted},
		"4.4: denied":               {[]floorEvent{press, getsAsking(tc.FloorDeny), release}, "0 Request, 0 Ack", noPermission, mmi.ShowsRejected},
		"4.8: released too soon":    {[]floorEvent{press, release, granted, idle}, "0 Request, 0 Release", noPermission, ""},
		"4.11: taken by another":    {[]floorEvent{press, taken, granted}, "0 Request", noPermission, ""},
		"4.11: it pre-empts":        {[]floorEvent{emergency, press, taken, granted}, "0 Request", hasPermission, ""},
		"1: a grant from nowhere":   {[]floorEvent{getsAsking(tc.FloorGranted)}, "", noPermission, ""},
		"5.4: revoked":              {[]floorEvent{press, granted, gets(tc.FloorRevoke, tc.Normal), taken}, "0 Request, 0 Release", noPermission, mmi.ShowsRevoked},
		"5.3: it overrides":         {[]floorEvent{press, gets(tc.FloorGranted, tc.DualFloor), release, idle}, "0 Request, 0 Release G", noPermission, ""},
		"5.8: it is overridden":     {[]floorEvent{press, granted, gets(tc.FloorTaken, tc.DualFloor)}, "0 Request", hasPermission, mmi.ShowsFloorOverridden},
		"5.8: a second talker":      {[]floorEvent{press, granted, gets(tc.FloorTaken, tc.MultiTalker)}, "0 Request", hasPermission, mmi.ShowsMultiTalker},
		"6.2, 6.3: T100 and C100":   {[]floorEvent{press, granted, release}, "0 Request, " + releases, noPermission, ""},
		"6.6: speech stops T100":    {[]floorEvent{press, granted, release, speech}, "0 Request, 0 Release", noPermission, ""},
		"6.9: its own release":      {[]floorEvent{press, granted, release, ownRelease}, "0 Request, 0 Release", noPermission, ""},
		"6.9: another's release":    {[]floorEvent{press, granted, release, othersRelease}, "0 Request, " + releases, noPermission, mmi.ShowsTransmissionEnded},
		"9.3: it stays queued":      {[]floorEvent{press, inQueue, taken}, "0 Request", queued, mmi.ShowsQueued},
		"9.8: the queue is gone":    {[]floorEvent{press, inQueue, idle}, "0 Request", noPermission, ""},
		"9.7: its place is given":   {[]floorEvent{press, inQueue, position, inQueue}, "0 Request, 0 Queue Position Request", queued, ""},
		"9.12: the key is down":     {[]floorEvent{press, inQueue, granted}, "0 Request", hasPermission, mmi.ShowsGranted},
		"9.12: it is pressed again": {[]floorEvent{cautious, press, inQueue, granted, release, press}, "0 Request", hasPermission, ""},
		"9.13: T132":                {[]floorEvent{cautious, press, inQueue, granted}, "0 Request, 2 Release", noPermission, ""},
		"9.10, 9.11: T104 and C104": {
			[]floorEvent{press, inQueue, position},
			"0 Request, 0 Queue Position Request, 2 Queue Position Request, 4 Queue Position Request, 6 Release, 8 Release, 10 Release",
			noPermission, mmi.ShowsRequestTimeout,
		},
	} {
		t.Run(name, func(t *testing.T) {
			skipping := clock.NewSkipping(time.Now())
			log := &floorLog{clock: skipping, start: skipping.Now()}
			h := newHandset(Config{Clock: skipping, Editor: log, Provisioning: Provisioning{
				ServiceIDs: map[mc.Service]string{mc.MCPTT: user},
			}})
			h.session, h.behaviour.sendsMedia = &session{}, false
			c := &call{h: h, callKind: callKind{service: mc.MCPTT}, established: true, participant: newParticipant()}
			c.media = unconnectedMedia(t, skipping)
			for _, event := range e.events {
				event(c)
			}
			testenv.Check(t, skipping.Sleep(t.Context(), 20*time.Second))
			if got := strings.Join(log.sent, ", "); got != e.sent || c.state != e.state {
				t.Errorf("it sent %q and is in state %d; want %q and %d", got, c.state, e.sent, e.state)
			}
			testenv.Contains(t, fmt.Sprint(h.session.shown), string(e.shown))
		})
	}
}

func unconnectedMedia(t *testing.T, c clock.Clock) *media.Session {
	t.Helper()
	s, err := media.Open(media.Config{Addr: netip.MustParseAddr("127.0.0.1"), Clock: c, OnPacket: func(media.Packet) {}})
	testenv.Check(t, err)
	t.Cleanup(s.Close)
	return s
}
