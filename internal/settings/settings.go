// Package settings is the bench file: its keys, their defaults and their rules.
package settings

import (
	"net/netip"
	"time"

	"mcxbench/internal/wire/mc"
)

// The driver names that every device shares.
const (
	None    = "none"
	Virtual = "virtual"
)

// Settings describe one bench. docs/bench-file.md explains each key.
type Settings struct {
	Name       string     `key:"name"`
	UE         UE         `key:"ue"`
	USIM       USIM       `key:"usim"`
	Cells      Cells      `key:"cells"`
	GNSS       GNSS       `key:"gnss"`
	IMS        IMS        `key:"ims"`
	Identities Identities `key:"identities"`
	MCX        MCX        `key:"mcx"`
	Media      Media      `key:"media"`
	PICS       PICS       `key:"pics"`
	Timeouts   Timeouts   `key:"timeouts"`
	Tolerances Tolerances `key:"tolerances"`
	Influx     Influx     `key:"influx"`
	Virtual    Handset    `key:"virtual"`
}

// UE is the handset under test.
type UE struct {
	AT struct {
		Port string `key:"port"`
		Baud int    `key:"baud" min:"300" max:"12000000"`
	} `key:"at"`
	MMI struct {
		Driver string `key:"driver" choices:"none,prompt,virtual"`
	} `key:"mmi"`
	Model    string `key:"model"`
	Firmware string `key:"firmware"`
}

// USIM is the test card in the handset.
type USIM struct {
	IMSI IMSI    `key:"imsi"`
	K    Key128  `key:"k"`
	OPc  *Key128 `key:"opc"`
}

// Cells is the cell simulator and the cells of TS 36.508 4.4.2 that the cases use.
type Cells struct {
	Driver         string   `key:"driver" choices:"none,virtual,cmw500"`
	Resource       Resource `key:"resource"`
	Band           int      `key:"band" min:"1" max:"255"`
	EARFCN         int      `key:"earfcn" min:"0" max:"262143"`
	Bandwidth      float64  `key:"bandwidth"`
	Level          float64  `key:"level" min:"-160" max:"-30"`
	NeighbourLevel float64  `key:"neighbour_level" min:"-160" max:"-30"`
	Attenuation    float64  `key:"attenuation" min:"-50" max:"90"`
	Cell1          Cell     `key:"cell1"`
	Cell2          Cell     `key:"cell2"`
	Cell4          Cell     `key:"cell4"`
	CMW500         struct {
		Instances int   `key:"instances" min:"1" max:"2"`
		Route1    Route `key:"route1"`
		Route2    Route `key:"route2"`
	} `key:"cmw500"`
}

// Cell is the identity of one cell.
type Cell struct {
	MCC MCC    `key:"mcc"`
	MNC MNC    `key:"mnc"`
	TAC uint16 `key:"tac"`
	ECI uint32 `key:"eci" max:"0xFFFFFFF"`
	PCI int    `key:"pci" min:"0" max:"503"`
}

// Cell returns Cell 1, 2 or 4.
func (c Cells) Cell(number int) Cell { return map[int]Cell{1: c.Cell1, 2: c.Cell2, 4: c.Cell4}[number] }

// GNSS is the generator and the locations of TS 36.508 4.11.2 that the cases use.
type GNSS struct {
	Driver    string        `key:"driver" choices:"none,virtual,smbv100b,smw200a"`
	Resource  Resource      `key:"resource"`
	Level     float64       `key:"level" min:"-145" max:"20"`
	StartTime StartTime     `key:"start_time"`
	FirstFix  time.Duration `key:"first_fix" min:"0s" max:"20m"`
	Speed     float64       `key:"speed" min:"0.1" max:"500"`
	Location1 Location      `key:"location1"`
	Location7 Location      `key:"location7"`
	Location8 Location      `key:"location8"`
}

// Location is a WGS 84 position.
type Location struct {
	Latitude  float64 `key:"latitude,required" min:"-90" max:"90"`
	Longitude float64 `key:"longitude,required" min:"-180" max:"180"`
	Altitude  float64 `key:"altitude" min:"-1000" max:"18000"`
}

// Location returns location #1, #7 or #8.
func (g GNSS) Location(number int) Location {
	return map[int]Location{1: g.Location1, 7: g.Location7, 8: g.Location8}[number]
}

// IMS is the SIP side of the SS.
type IMS struct {
	Listen    Address `key:"listen"`
	Transport string  `key:"transport" choices:"udp,tcp,auto"`
	Domain    Domain  `key:"domain"`
	Auth      string  `key:"auth" choices:"aka,digest,none"`
	IPsec     bool    `key:"ipsec"`
}

// Identities are the handset's user and, for serve, further users.
type Identities struct {
	User
	Others  []User `key:"others"`
	MCPTT   Peers  `key:"mcptt"`
	MCVideo Peers  `key:"mcvideo"`
}

// Peers are the users and groups that the SS plays in one service.
type Peers struct {
	UserB  URI `key:"user_b"`
	UserC  URI `key:"user_c"`
	GroupA URI `key:"group_a"`
	GroupB URI `key:"group_b"`
	GroupT URI `key:"group_t"`
}

// Peers returns those of a service.
func (i Identities) Peers(s mc.Service) Peers {
	if s == mc.MCVideo {
		return i.MCVideo
	}
	return i.MCPTT
}

func defaultPeers(s mc.Service) Peers {
	id := func(name string) URI { return URI("sip:" + string(s) + "-" + name + "@example.org") }
	return Peers{id("user-b"), id("user-c"), id("group-a"), id("group-b"), id("group-t")}
}

// User is one subscriber.
type User struct {
	IMPU      URI    `key:"impu,required"`
	IMPI      string `key:"impi"`
	Password  string `key:"password"`
	MCPTTID   URI    `key:"mcptt_id"`
	MCVideoID URI    `key:"mcvideo_id"`
}

// ServiceID returns the user's MC service ID, or "" if the user may not use the service.
func (u User) ServiceID(s mc.Service) string {
	if s == mc.MCVideo {
		return string(u.MCVideoID)
	}
	return string(u.MCPTTID)
}

// MCX is the application side of the SS.
type MCX struct {
	Domain    Domain `key:"domain"`
	Bootstrap string `key:"bootstrap" choices:"full,preshared"`
	CSK       struct {
		ID   KeyID  `key:"id"`
		Key  Key128 `key:"key"`
		Rand Key128 `key:"rand"`
	} `key:"csk"`
	EncryptXML       bool               `key:"encrypt_xml"`
	SignXML          bool               `key:"sign_xml"`
	ProtectMedia     bool               `key:"protect_media"`
	ResourcePriority ResourcePriorities `key:"resource_priority"`
}

// ResourcePriorities are the Resource-Priority values of the MCVideo service configuration.
type ResourcePriorities struct {
	Emergency     RValue `key:"emergency"`
	ImminentPeril RValue `key:"imminent_peril"`
	Normal        RValue `key:"normal"`
}

// For returns the value for a priority.
func (r ResourcePriorities) For(p mc.Priority) string {
	return string(map[mc.Priority]RValue{mc.Emergency: r.Emergency, mc.ImminentPeril: r.ImminentPeril, mc.Normal: r.Normal}[p])
}

// Media is the media plane of the SS.
type Media struct {
	FirstPort      uint16        `key:"first_port" max:"65000"`
	Hold           time.Duration `key:"hold" min:"0s" max:"10m"`
	Release        int           `key:"release"`
	VideoSSRCField uint8         `key:"video_ssrc_field" min:"23" max:"24"`
}

// PICS are the options that the client's maker declares (TS 36.579-4).
type PICS struct {
	Queueing              bool `key:"queueing"`
	EmergencyAlert        bool `key:"emergency_alert"`
	PreEstablishedSession bool `key:"pre_established_session"`
}

// Timeouts bound the waits that the specifications leave open.
type Timeouts struct {
	Preamble time.Duration `key:"preamble" min:"1ms"`
	Response time.Duration `key:"response" min:"1ms"`
	Attach   time.Duration `key:"attach" min:"1ms"`
	AT       time.Duration `key:"at" min:"1ms"`
	SCPI     time.Duration `key:"scpi" min:"1ms"`
	MMI      time.Duration `key:"mmi" min:"1ms"`
}

// Tolerances are how far a handset may be off.
type Tolerances struct {
	Timer     Percent `key:"timer"`
	Latitude  float64 `key:"latitude" min:"0" max:"90"`
	Longitude float64 `key:"longitude" min:"0" max:"180"`
}

// Influx is the result store. It is off while URL is empty.
type Influx struct {
	URL    HTTPURL `key:"url"`
	Org    string  `key:"org"`
	Bucket string  `key:"bucket"`
	Token  string  `key:"token"`
}

// Handset is how the virtual devices behave.
type Handset struct {
	Faults     []string      `key:"faults"`
	Variations []string      `key:"variations"`
	Latency    time.Duration `key:"latency" min:"0s" max:"1m"`
	Seed       uint32        `key:"seed"`
}

// specified are the tolerances of the cases and of TS 34.229-3 8.5.
var specified = Tolerances{Timer: 0.10, Latitude: 0.00013, Longitude: 0.00016}

// defaults are those of the virtual bench. Cell identities and locations stand in for
// the values of TS 36.508, which are unconfirmed; a verdict compares with what the bench set.
func defaults() Settings {
	s := Settings{
		Name: Virtual,
		USIM: USIM{K: Key128{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}}, // TS 34.108 8.2
		Cells: Cells{
			Driver: Virtual, Band: 1, EARFCN: 300, Bandwidth: 10, Level: -79, NeighbourLevel: -85,
			Cell1: Cell{MCC: "001", MNC: "01", TAC: 1, ECI: 0x100, PCI: 0},
			Cell2: Cell{MCC: "001", MNC: "01", TAC: 1, ECI: 0x102, PCI: 2},
			Cell4: Cell{MCC: "002", MNC: "11", TAC: 1, ECI: 0x304, PCI: 4},
		},
		GNSS: GNSS{
			Driver: Virtual, Level: -125, FirstFix: time.Minute, Speed: 10,
			Location1: Location{35.744167, 139.695834, 30},
			Location7: Location{35.744167, 139.696934, 30}, // 99 m east of #1
			Location8: Location{35.745061, 139.696934, 30}, // 99 m north of #7
		},
		IMS: IMS{Listen: Address{netip.MustParseAddrPort("127.0.0.1:5060")}, Transport: "auto", Domain: "ims.example.org", Auth: "digest"},
		Identities: Identities{User: User{
			IMPU: "sip:user-a@ims.example.org", MCPTTID: "sip:mcptt-user-a@example.org", MCVideoID: "sip:mcvideo-user-a@example.org",
		}, MCPTT: defaultPeers(mc.MCPTT), MCVideo: defaultPeers(mc.MCVideo)},
		Media: Media{Hold: time.Second, Release: 16, VideoSSRCField: 24},
		PICS:  PICS{Queueing: true, PreEstablishedSession: true},
		MCX:   MCX{Domain: "example.org", Bootstrap: "preshared", EncryptXML: true, ResourcePriority: ResourcePriorities{"mcpttp.7", "mcpttp.4", "mcpttp.0"}}, // TS 36.579-1 5.5.8.8
		Timeouts: Timeouts{
			Preamble: 2 * time.Minute, Response: 10 * time.Second, Attach: 2 * time.Minute,
			AT: 15 * time.Second, SCPI: 10 * time.Second, MMI: time.Minute,
		},
		Tolerances: specified,
		Virtual:    Handset{Latency: 20 * time.Millisecond},
	}
	s.UE.AT.Port, s.UE.AT.Baud = Virtual, 115200
	s.Cells.CMW500.Instances = 2
	return s
}

// VirtualDevices names the devices that are virtual.
func (s *Settings) VirtualDevices() []string {
	return s.devices(func(d string) bool { return d == Virtual })
}

// WhollyVirtual reports whether no real device and no person takes part, so that the clock may skip.
func (s *Settings) WhollyVirtual() bool {
	return s.UE.AT.Port == Virtual && s.UE.MMI.Driver != "prompt" &&
		len(s.devices(func(d string) bool { return d != Virtual && d != None })) == 0
}

func (s *Settings) devices(is func(driver string) bool) []string {
	var names []string
	for _, d := range [][2]string{{"handset", s.UE.AT.Port}, {"cell simulator", s.Cells.Driver}, {"GNSS generator", s.GNSS.Driver}} {
		if is(d[1]) {
			names = append(names, d[0])
		}
	}
	return names
}
