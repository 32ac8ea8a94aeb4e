// Package phone is a virtual Android phone. It shows the virtual handset's screen, and takes its user's touches,
// through the commands of Android's shell. It shares no code with the driver that sends them.
package phone

import (
	"context"
	"fmt"
	"image"
	"slices"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
)

// The phone and its app.
const (
	Serial   = "VIRTUAL01"
	PIN      = "2468" // with the fault HasPIN
	Package  = "org.example.mcx"
	Activity = ".MainActivity"
)

// Fault is a way in which phones and adb are known to trouble a bench. None is the handset's doing.
type Fault string

// The faults.
const (
	Restless       Fault = "phone-screen-never-rests"
	RestlessOnce   Fault = "phone-screen-rests-late"
	DumpNotWritten Fault = "phone-dump-not-written"
	Android6       Fault = "phone-android-6"
	ScreenTimesOut Fault = "phone-screen-times-out"
	HasPIN         Fault = "phone-has-pin"
	HeadsUp        Fault = "phone-heads-up"
	Dialog         Fault = "phone-dialog-in-front"
	NoScreenshot   Fault = "phone-no-screenshot"
	OfflineAtStart Fault = "adb-offline-with-modem"
	OfflineAtLook  Fault = "adb-offline-for-a-while"
	OfflineForGood Fault = "adb-offline-for-good"
	CutLook        Fault = "adb-cuts-a-dump"
	CutTouch       Fault = "adb-cuts-a-touch"
	TwoDevices     Fault = "adb-two-devices"
	ServerStarts   Fault = "adb-server-starts"
)

// Faults say what the phone does with each.
var Faults = map[Fault]string{
	Restless:       "never comes to rest after the first dump, whose file stays",
	RestlessOnce:   "does not come to rest for the first dump",
	DumpNotWritten: "says that it has written each dump, and writes only the first",
	Android6:       "has no status, one stream with CR LF, no `input motionevent` and no dump of all windows",
	ScreenTimesOut: "turns its screen off and locks it 5 s after the last touch",
	HasPIN:         "has the PIN " + PIN,
	HeadsUp:        "shows an incoming call only as a heads-up notification",
	Dialog:         "has a dialog of the system in front of the app",
	NoScreenshot:   "gives an error text in place of a screenshot",
	OfflineAtStart: "is offline for 8 s whenever the client has newly registered",
	OfflineAtLook:  "is offline for 8 s from the first dump on",
	OfflineForGood: "is offline from the first dump on",
	CutLook:        "loses the link in the middle of the first dump, and adb ends with 0",
	CutTouch:       "loses the link before the first touch, and adb ends with 0",
	TwoDevices:     "is not the only device that adb has",
	ServerStarts:   "is behind an adb that starts its server for each command, and says so",
}

const (
	outage        = 8 * time.Second
	screenTimeout = 5 * time.Second
)

// Phone is one virtual phone. It begins with its screen off and locked, and with its app not running.
type Phone struct {
	clock  clock.Clock
	faults []Fault

	// shell is held for a whole command line, so only one waits on the clock.
	shell sync.Mutex
	files map[string]string
	dumps int
	spent []Fault // those that happen once, and have

	offlineUntil  time.Time
	wasRegistered bool

	awake, locked, asksPIN bool
	typed                  string
	lastTouch              time.Time
	finger                 *image.Point

	app app
	log []logLine
}

type logLine struct {
	at   time.Time
	text string
}

// maxLog is the length of the ring of log lines.
const maxLog = 1000

// Handset is the client behind the screen. Neither method waits.
type Handset interface {
	Try(mmi.Request) (done bool)
	Shows(mmi.Request) bool
}

// New returns a phone around a handset.
func New(handset Handset, c clock.Clock, faults []Fault) *Phone {
	p := &Phone{clock: c, faults: faults, files: map[string]string{}, locked: true}
	p.app = app{handset: handset, clock: c}
	return p
}

func (p *Phone) has(f Fault) bool { return slices.Contains(p.faults, f) }

// strikes is true the first time that it is asked about a fault that the phone has.
func (p *Phone) strikes(f Fault) bool {
	if !p.has(f) || slices.Contains(p.spent, f) {
		return false
	}
	p.spent = append(p.spent, f)
	return true
}

func (p *Phone) logf(tag, format string, args ...any) {
	p.log = append(p.log[max(0, len(p.log)-maxLog):], logLine{p.clock.Now(), tag + ": " + fmt.Sprintf(format, args...)})
}

// take lets the time of a command pass. The case is waiting for that command, so nothing else waits on the clock.
func (p *Phone) take(ctx context.Context, d time.Duration) {
	_ = p.clock.Sleep(ctx, d) // whoever has ended ctx does not read the answer
	p.doze()
}

func (p *Phone) doze() {
	if p.has(ScreenTimesOut) && p.finger == nil && p.clock.Now().Sub(p.lastTouch) >= screenTimeout {
		p.sleep()
	}
}

func (p *Phone) sleep() { p.awake, p.locked, p.asksPIN = false, true, false }
