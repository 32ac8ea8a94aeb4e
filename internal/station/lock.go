package station

import (
	"net/netip"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mcxbench/internal/lock"
	"mcxbench/internal/settings"
)

// Lock keeps other processes of this PC off the real devices of a bench until release.
// The error for a bench that another has matches lock.ErrHeld.
func Lock(s *settings.Settings, purpose string) (release func(), err error) {
	return lockAll(lockNames(s), purpose)
}

// LockSIP is Lock for the address of the SS alone.
func LockSIP(s *settings.Settings, purpose string) (release func(), err error) {
	return lockAll(sipLockName(s), purpose)
}

func lockAll(names []string, purpose string) (release func(), err error) {
	var held []func()
	release = func() {
		for _, free := range held {
			free()
		}
	}
	for _, name := range names {
		free, err := lock.Take(name, purpose)
		if err != nil {
			release()
			return nil, err
		}
		held = append(held, free)
	}
	return release, nil
}

// lockNames are sorted, so that of two runs that start together one wins.
func lockNames(s *settings.Settings) (names []string) {
	if port := s.UE.AT.Port; port != settings.None && port != settings.Virtual {
		names = append(names, "AT port "+strings.ToLower(port))
		if device, err := filepath.EvalSymlinks(port); err == nil {
			names = append(names, "AT port "+strings.ToLower(device))
		}
	}
	names = slices.Concat(names, sipLockName(s), phoneLockName(s))
	if s.Cells.Driver != settings.None && s.Cells.Resource != "" {
		names = append(names, "instrument "+instrumentName(string(s.Cells.Resource)))
	}
	if s.GNSS.Driver != settings.None && s.GNSS.Resource != "" {
		names = append(names, "instrument "+instrumentName(string(s.GNSS.Resource)))
	}
	if enb, err := url.Parse(string(s.Cells.Amarisoft.ENB)); err == nil && s.Cells.Driver == settings.Amarisoft {
		names = append(names, "instrument "+strings.ToLower(enb.Host))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// sipLockName is empty where the SS takes any free port.
func sipLockName(s *settings.Settings) []string {
	if s.UE.AT.Port == settings.Virtual || s.IMS.Listen.Port() == 0 {
		return nil
	}
	return []string{"SIP address " + s.IMS.Listen.String()}
}

var resourceHost = regexp.MustCompile(`^tcpip\d*::(\[[^\]]*\]|[^:]*)(.*)`)

// instrumentName is the host, whichever protocol reaches it. A gateway or a tunnel leads to many instruments.
func instrumentName(resource string) string {
	parts := resourceHost.FindStringSubmatch(strings.ToLower(resource))
	if parts == nil {
		return resource
	}
	host, rest := parts[1], parts[2]
	addr, _ := netip.ParseAddr(strings.Trim(host, "[]"))
	if addr.IsLoopback() || host == "localhost" || strings.HasPrefix(rest, "::gpib") {
		return host + strings.TrimSuffix(rest, "::instr")
	}
	return host
}
