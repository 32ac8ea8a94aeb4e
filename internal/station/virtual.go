package station

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"mcxbench/internal/csc"
	"mcxbench/internal/settings"
	"mcxbench/internal/userfile"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/wire/mc"
)

// LoadSettings is settings.Load, and also checks the names of the faults and variations.
func LoadSettings(sources settings.Sources) (*settings.Settings, settings.Origins, error) {
	s, origins, err := settings.Load(sources)
	if err == nil {
		err = checkVirtual(s, origins)
	}
	return s, origins, err
}

// checkVirtual holds the names under virtual to those that the virtual devices know, and spells them as they do.
func checkVirtual(s *settings.Settings, o settings.Origins) (err error) {
	faults := append(slices.Sorted(maps.Keys(handset.Faults)), benchFaults...)
	if s.UE.MMI.Driver == settings.Android {
		faults = append(faults, phoneFaults()...)
	}
	for i, name := range s.Virtual.Faults {
		fault, err := userfile.Choose("fault", name, faults)
		if err != nil {
			return o.Errorf("virtual.faults", "%w", err)
		}
		s.Virtual.Faults[i] = string(fault)
	}
	for i, name := range s.Virtual.Variations {
		variation, err := userfile.Choose("variation", name, slices.Sorted(maps.Keys(handset.Variations)))
		if err != nil {
			return o.Errorf("virtual.variations", "%w", err)
		}
		s.Virtual.Variations[i] = string(variation)
	}
	return nil
}

// virtualDevices are those of the bench's devices that run in this process. The rest are nil.
type virtualDevices struct {
	virtualInstruments
	handset *handset.Handset
}

// HasVirtualHandset reports whether the virtual handset has started.
func (d *devices) HasVirtualHandset() bool { return d.virtual.handset != nil }

// StartVirtual starts the virtual devices that are not running yet. The SS must be listening.
func (d *devices) StartVirtual() error {
	s, v := d.Settings, &d.virtual
	if err := d.StartVirtualInstruments(); err != nil {
		return err
	}
	if s.UE.AT.Port == settings.Virtual && v.handset == nil {
		h, err := handset.Start(d.handsetConfig())
		if err != nil {
			return err
		}
		v.handset, d.closers = h, append(d.closers, h.Close)
		if s.UE.MMI.Driver == settings.Virtual {
			d.MMI = h
		}
		if s.UE.MMI.Driver == settings.Android {
			return d.startVirtualPhone(h)
		}
	}
	return nil
}

func (d *devices) handsetConfig() handset.Config {
	s := d.Settings
	config := handset.Config{
		Clock:        d.Clock,
		Latency:      s.Virtual.Latency,
		Seed:         s.Virtual.Seed,
		Pace:         d.pace(),
		Editor:       d.editor,
		Provisioning: d.handsetProvisioning(),
	}
	if d.SS.Core != nil {
		config.Bootstrap = handsetBootstrap(s.MCX, d.SS.Core)
	} else {
		config.Preshared = handsetPreshared(s)
	}
	d.virtual.radiate(&config)
	for _, name := range s.Virtual.Faults {
		config.Faults = append(config.Faults, handset.Fault(name))
	}
	for _, name := range s.Virtual.Variations {
		config.Variations = append(config.Variations, handset.Variation(name))
	}
	return config
}

func (d *devices) handsetProvisioning() handset.Provisioning {
	s, user := d.Settings, d.Settings.Identities.User
	loopback := netip.IPv6Loopback()
	if d.SS.Addr().Addr().Is4() {
		loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	}
	home := string(s.Cells.Cell1.MCC) + string(s.Cells.Cell1.MNC)
	return handset.Provisioning{
		IMSI:     cmp.Or(string(s.USIM.IMSI), (home + "0123456789")[:15]),
		K:        s.USIM.K,
		OPc:      (*[16]byte)(s.USIM.OPc),
		APN:      s.MCX.APN,
		PCSCF:    d.SS.AddrFor(netip.AddrPortFrom(loopback, d.SS.Addr().Port())),
		Domain:   string(s.IMS.Domain),
		IMPU:     string(user.IMPU),
		IMPI:     user.IMPI,
		Password: user.Password,
		ServiceIDs: map[mc.Service]string{
			mc.MCPTT:   user.ServiceID(mc.MCPTT),
			mc.MCVideo: user.ServiceID(mc.MCVideo),
		},
		Directories: map[mc.Service]handset.Directory{
			mc.MCPTT:   handsetDirectory(s.Identities.MCPTT),
			mc.MCVideo: handsetDirectory(s.Identities.MCVideo),
		},
		Queueing:       s.PICS.Queueing,
		EmergencyAlert: s.PICS.EmergencyAlert,
		SecAgree:       s.IMS.Auth == settings.AKA,
		IPsec:          s.IMS.IPsec,
	}
}

func handsetDirectory(p settings.Peers) handset.Directory {
	return handset.Directory{
		UserB: string(p.UserB), UserC: string(p.UserC), UserD: string(p.UserD),
		GroupA: string(p.GroupA), GroupB: string(p.GroupB), GroupT: string(p.GroupT),
	}
}

func handsetBootstrap(mcx settings.MCX, core *csc.Server) *handset.Bootstrap {
	return &handset.Bootstrap{
		InitialConfigURL: core.InitialConfigURL(),
		CA:               core.CA(),
		User:             mcx.Login.User,
		Password:         mcx.Login.Password,
		ClientID:         mcx.OAuth.ClientID,
		RedirectURI:      mcx.OAuth.RedirectURI,
		KMSUser:          mcx.KMSUser,
		TrK:              core.TrK,
		InK:              core.InK,
		NoKMSSecurity:    !mcx.KMSSecurity,
	}
}

func handsetPreshared(s *settings.Settings) handset.Preshared {
	mcx := s.MCX
	priorities := map[mc.Service]map[mc.Priority]string{}
	for _, service := range mc.Services {
		priorities[service] = map[mc.Priority]string{}
		for _, p := range []mc.Priority{mc.Normal, mc.Emergency, mc.ImminentPeril} {
			priorities[service][p] = mcx.ResourcePriorities(service).For(p)
		}
	}
	return handset.Preshared{
		CSK:              mcx.CSK.MIKEY(),
		GMK:              mcx.GMK.MIKEY(),
		PCK:              mcx.PCK.MIKEY(),
		EncryptXML:       mcx.EncryptXML,
		SignXML:          mcx.SignXML,
		ProtectMedia:     mcx.ProtectMedia,
		Server:           s.PSI(mc.MCVideo),
		ResourcePriority: priorities,
	}
}
