// Package settings is the bench file: its keys, their defaults and their rules.
package settings

import (
	"time"

	"mcxbench/internal/wire/mc"
)

// The driver names that every device shares.
const (
	None    = "none"
	Virtual = "virtual"
)

// Settings describe one bench. docs/bench-file.md leads to each key.
//
// Each value carries the tag is:"secret" or is:"public"; a section carries neither. A run folder keeps only
// the public values. The lab's own programs are secrets, since their arguments may hold a password.
type Settings struct {
	Name       string       `key:"name" is:"public"`
	UE         UE           `key:"ue"`
	USIM       USIM         `key:"usim"`
	Cells      Cells        `key:"cells"`
	GNSS       GNSS         `key:"gnss"`
	IMS        IMS          `key:"ims"`
	Identities Identities   `key:"identities"`
	MCX        MCX          `key:"mcx"`
	Media      Media        `key:"media"`
	PICS       PICS         `key:"pics"`
	Timeouts   Timeouts     `key:"timeouts"`
	Recovery   Recovery     `key:"recovery"`
	Tolerances Tolerances   `key:"tolerances"`
	Influx     Influx       `key:"influx"`
	Virtual    VirtualBench `key:"virtual"`
	Report     Report       `key:"report"`

	origins Origins
}

// USIM is the test card in the handset.
type USIM struct {
	IMSI IMSI    `key:"imsi" is:"public"`
	K    Key128  `key:"k" is:"secret"`
	OPc  *Key128 `key:"opc" is:"secret"`
}

// Identities are the handset's user and, for serve, further users.
type Identities struct {
	User
	Others  []User `key:"others" is:"public"`
	MCPTT   Peers  `key:"mcptt"`
	MCVideo Peers  `key:"mcvideo"`
}

// Peers are the users, the groups and the function that the SS plays in one service.
type Peers struct {
	UserB  URI `key:"user_b" is:"public"`
	UserC  URI `key:"user_c" is:"public"`
	UserD  URI `key:"user_d" is:"public"`
	GroupA URI `key:"group_a" is:"public"`
	GroupB URI `key:"group_b" is:"public"`
	GroupT URI `key:"group_t" is:"public"`
	// ParticipatingPSI is empty for the default. Settings.ParticipatingPSI gives the one that holds.
	ParticipatingPSI SIPURI `key:"participating_psi" is:"public"`
}

// Peers returns those of a service.
func (i Identities) Peers(s mc.Service) Peers {
	switch s {
	case mc.MCPTT:
		return i.MCPTT
	case mc.MCVideo:
		return i.MCVideo
	}
	panic("identities has no peers for " + s.Name())
}

func defaultPeers(s mc.Service) Peers {
	id := func(name string) URI { return URI("sip:" + string(s) + "-" + name + "@example.org") }
	return Peers{
		UserB: id("user-b"), UserC: id("user-c"), UserD: id("user-d"),
		GroupA: id("group-a"), GroupB: id("group-b"), GroupT: id("group-t"),
	}
}

// User is one subscriber.
type User struct {
	IMPU      URI    `key:"impu,required" is:"public"`
	IMPI      string `key:"impi" is:"public"`
	Password  string `key:"password" is:"secret"`
	MCPTTID   URI    `key:"mcptt_id" is:"public"`
	MCVideoID URI    `key:"mcvideo_id" is:"public"`
}

// ServiceID returns the user's MC service ID, or "" if the user may not use the service.
func (u User) ServiceID(s mc.Service) string {
	switch s {
	case mc.MCPTT:
		return string(u.MCPTTID)
	case mc.MCVideo:
		return string(u.MCVideoID)
	}
	panic("identities has no ID for " + s.Name())
}

// ResourcePriorities are the Resource-Priority values of the MCVideo service configuration.
type ResourcePriorities struct {
	Emergency     RValue `key:"emergency" is:"public"`
	ImminentPeril RValue `key:"imminent_peril" is:"public"`
	Normal        RValue `key:"normal" is:"public"`
}

// For returns the value for a priority.
func (r ResourcePriorities) For(p mc.Priority) string {
	return string(map[mc.Priority]RValue{mc.Emergency: r.Emergency, mc.ImminentPeril: r.ImminentPeril, mc.Normal: r.Normal}[p])
}

// Media is the media plane of the SS.
type Media struct {
	FirstPort      uint16        `key:"first_port" is:"public" max:"65000"`
	Hold           time.Duration `key:"hold" is:"public" min:"0s" max:"10m"`
	Release        int           `key:"release" is:"public"`
	VideoSSRCField uint8         `key:"video_ssrc_field" is:"public" min:"23" max:"24"`
}

// Tolerances are how far a handset may be off.
type Tolerances struct {
	Timer     Percent `key:"timer" is:"public"`
	Latitude  float64 `key:"latitude" is:"public" min:"0" max:"90"`
	Longitude float64 `key:"longitude" is:"public" min:"0" max:"180"`
}

// Influx is the result store. It is off while URL is empty.
type Influx struct {
	URL    HTTPURL `key:"url" is:"public"`
	Org    string  `key:"org" is:"public"`
	Bucket string  `key:"bucket" is:"public"`
	Token  string  `key:"token" is:"secret"`
}

// specified are the tolerances of the cases and of TS 34.229-3 8.5.
var specified = Tolerances{Timer: 0.10, Latitude: 0.00013, Longitude: 0.00016}

// defaults are those of the virtual bench.
func defaults() Settings {
	return Settings{
		Name: Virtual,
		USIM: USIM{K: Key128{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}}, // TS 34.108 8.2
		UE:   defaultUE(), Cells: defaultCells(), GNSS: defaultGNSS(),
		IMS: defaultIMS(), MCX: defaultMCX(),
		Identities: Identities{User: User{
			IMPU: "sip:user-a@ims.example.org", MCPTTID: "sip:mcptt-user-a@example.org", MCVideoID: "sip:mcvideo-user-a@example.org",
		}, MCPTT: defaultPeers(mc.MCPTT), MCVideo: defaultPeers(mc.MCVideo)},
		Media:      Media{Hold: time.Second, Release: 16, VideoSSRCField: 24},
		PICS:       defaultPICS(),
		Timeouts:   defaultTimeouts(),
		Recovery:   defaultRecovery(),
		Tolerances: specified,
		Virtual:    VirtualBench{Latency: 20 * time.Millisecond},
	}
}
