// Package csc is the common services core of TS 23.280 as a client meets it over HTTP: the identity,
// key, configuration and group management servers. It serves and refuses as they would, and reports each request.
package csc

import (
	"net/netip"
	"sync"

	"mcxbench/internal/clock"
	"mcxbench/internal/security/memo"
	"mcxbench/internal/settings"
	"mcxbench/internal/wire/kms"
	"mcxbench/internal/wire/mc"
)

// The paths of TS 36.579-5 9.3.
const (
	InitialConfigPath = "/cms/initial-ue-config"
	AuthPath          = "/idms/auth"
	LoginPath         = "/idms/userauth"
	TokenPath         = "/idms/token"
	KMSPath           = kms.Root
)

// Addresses are those of the four listeners.
type Addresses struct{ Config, Auth, Token, Proxy netip.AddrPort }

// Core is what the servers know. It needs no listener.
type Core struct {
	*Keys
	Addresses Addresses

	settings *settings.Settings
	clock    clock.Clock
	own      map[document][]byte // the lab's
	roots    xcapRoots

	// These are asked for with most requests, and never change.
	profileIndexes memo.Cache[mc.Service, string]
	signedTokens   memo.Cache[signedToken, claims]

	mu      sync.Mutex
	groupA  map[mc.Service]GroupState
	created []createdGroup
	tagSalt string
	// manualAnswer is the service whose user profile forbids automatic commencement, or empty.
	manualAnswer mc.Service
	// logins are the authentication requests that wait for a password, by the client's address: the form has no field to tie them.
	logins map[netip.Addr]login
	codes  []login
}

// Open reads or makes the keys, and reads the lab's documents.
func Open(s *settings.Settings, c clock.Clock) (core *Core, err error) {
	l := s.MCX.Listen
	core = &Core{settings: s, clock: c, logins: map[netip.Addr]login{}, Addresses: Addresses{l.Config.AddrPort, l.Auth.AddrPort, l.Token.AddrPort, l.Proxy.AddrPort}}
	core.profileIndexes.Size, core.signedTokens.Size = len(mc.Services), 16
	if core.own, err = readOwn(s.MCX.Documents); err != nil {
		return nil, err
	}
	if core.Keys, err = loadKeys(s); err != nil {
		return nil, err
	}
	core.roots = core.findRoots()
	return core, nil
}

// services are those that the user has an ID for.
func (c *Core) services() (services []mc.Service) {
	for _, service := range mc.Services {
		if c.settings.Identities.ServiceID(service) != "" {
			services = append(services, service)
		}
	}
	return services
}

func (c *Core) host(name string) string { return name + "." + string(c.settings.MCX.Domain) }

// CMS is the identity that a client subscribes to its configuration at.
func (c *Core) CMS() string { return "sip:" + c.host("cms") }

// GMS is tsc_MCX_GMSURI.
func (c *Core) GMS() string { return "sip:" + c.host("subscription-proxy.gms") }

// GMSHost is the identity that signs group keys.
func (c *Core) GMSHost() string { return c.host("gms") }

// CMSRoot is the XCAP root of the configuration documents.
func (c *Core) CMSRoot() string { return "http://" + c.host("xcap.cms") }

// GMSRoot is the XCAP root of the group documents.
func (c *Core) GMSRoot() string { return "http://" + c.host("xcap.gms") }

// InitialConfigURL is all that a client must be told of the servers.
func (c *Core) InitialConfigURL() string {
	return "http://" + c.Addresses.Config.String() + InitialConfigPath
}
