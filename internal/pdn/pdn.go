// Package pdn asks a handset for its PDN connections: their APNs, addresses and P-CSCFs.
package pdn

import (
	"context"
	"errors"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mcxbench/atcmd"
	"mcxbench/internal/wire/at"
)

// maxContexts bounds the queries that one answer can lead to. EPS has 15 bearers at most.
const maxContexts = 64

// Context is one PDP context of TS 27.007 10.1. It is active if it has an address.
type Context struct {
	ID   int
	Type string // IP, IPV6 or IPV4V6; empty for a context that the network set up
	// APN is the one that the network gave, or else the one asked for. It has no operator identifier.
	APN       string
	Addresses []netip.Addr
	PCSCFs    []netip.Addr
	// TellsPCSCFs is false if +CGCONTRDP gave no line that reaches the P-CSCFs. An empty list then proves nothing.
	TellsPCSCFs bool
}

// Modem is the part of *atcmd.Modem that Read uses.
type Modem interface {
	Command(ctx context.Context, command string) ([]string, error)
}

// Read asks +CGDCONT?, +CGPADDR and +CGCONTRDP, and returns the contexts in the order of their IDs.
// The commands are optional, so a refusal is an error only if no context is known at all.
func Read(ctx context.Context, m Modem) ([]Context, error) {
	all := contexts{}
	var refusal error
	ask := func(command string) (answered bool, err error) {
		lines, err := m.Command(ctx, command)
		if _, refused := errors.AsType[*atcmd.ResultError](err); refused {
			refusal = err
			return false, nil
		}
		for _, line := range lines {
			all.take(line)
		}
		return len(lines) > 0, err
	}
	if _, err := ask("AT+CGDCONT?"); err != nil {
		return nil, err
	}
	for _, command := range []string{"AT+CGPADDR", "AT+CGCONTRDP"} {
		answered, err := ask(command)
		if err != nil {
			return nil, err
		}
		if answered {
			continue
		}
		for _, c := range all.sorted() { // some modems insist on a <cid>
			if _, err := ask(command + "=" + strconv.Itoa(c.ID)); err != nil {
				return nil, err
			}
		}
	}
	if len(all) == 0 {
		return nil, refusal
	}
	return all.sorted(), nil
}

// contexts gathers the lines of the three answers by <cid>.
type contexts map[int]Context

func (all contexts) sorted() []Context {
	return slices.SortedFunc(maps.Values(all), func(a, b Context) int { return a.ID - b.ID })
}

func (all contexts) take(line string) {
	f := at.Split(line)
	id, ok := f.Number(0, 10)
	c, known := all[id]
	if !ok || !known && len(all) == maxContexts {
		return
	}
	switch at.Prefix(line) {
	case "+CGDCONT": // its address is left out, since it may be that of an earlier connection
		c.Type = strings.ToUpper(f.Text(1))
		c.setAPN(f.Text(2))
	case "+CGPADDR":
		c.Addresses = addNew(c.Addresses, f.Addresses(1), f.Addresses(2))
	case "+CGCONTRDP":
		c.takeDynamic(f)
	default:
		return
	}
	c.ID = id
	all[id] = c
}

// takeDynamic reads <cid>,<bearer>,<apn>,<address and mask>,<gateway>,<DNS>,<DNS>,<P-CSCF>,<P-CSCF>.
// A context has several lines if it has both IP versions, or more than two servers of a kind.
func (c *Context) takeDynamic(f at.Fields) {
	c.setAPN(f.Text(2))
	own, next := f.Addresses(3), f.Addresses(4)
	pcscf := 7
	switch {
	case f.IsMask(4): // the mask has a field of its own
		pcscf++
	case len(own) == 1 && own[0].Is4() && len(next) == 1 && next[0].Is6() && next[0].IsGlobalUnicast():
		// This is no gateway of an IPv4 address: both versions share the line.
		own = append(own, next...)
		pcscf++
	}
	c.Addresses = addNew(c.Addresses, own)
	c.PCSCFs = addNew(c.PCSCFs, f.Addresses(pcscf), f.Addresses(pcscf+1))
	c.TellsPCSCFs = c.TellsPCSCFs || len(f) > pcscf
}

// operatorIdentifier is that of TS 23.003 9.1.2.
var operatorIdentifier = regexp.MustCompile(`(?i)\.mnc\d{2,3}\.mcc\d{3}\.gprs$`)

func (c *Context) setAPN(apn string) {
	if apn != "" {
		c.APN = operatorIdentifier.ReplaceAllString(apn, "")
	}
}

func addNew(list []netip.Addr, more ...[]netip.Addr) []netip.Addr {
	for _, addr := range slices.Concat(more...) {
		if !slices.Contains(list, addr) {
			list = append(list, addr)
		}
	}
	return list
}
