package cells

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"mcxbench/instruments"
)

const cmwBearerLimit = 10 * time.Second

// list returns the strings of an answer, which is NAV where there are none.
func (c *cmw500) list(ctx context.Context, query string) ([]string, error) {
	answer, err := c.session.Query(ctx, query)
	isNone := func(item string) bool { return item == "NAV" || item == "" }
	return slices.DeleteFunc(instruments.Fields(answer), isNone), unsupported(err)
}

// bearers returns a catalogue of DEFBearer or DEDBearer.
func (c *cmw500) bearers(ctx context.Context, in *cmwInstance, kind string) ([]string, error) {
	return c.list(ctx, "CATalog:"+in.sign+":CONNection:"+kind+"?")
}

// defaultBearerFor finds the client's among those of the handset. Each is written as "5 (its APN)".
func (c *cmw500) defaultBearerFor(ctx context.Context, in *cmwInstance, bearer Bearer) (string, error) {
	defaults, err := c.bearers(ctx, in, "DEFBearer")
	switch {
	case err != nil:
		return "", err
	case len(defaults) == 0:
		return "", fmt.Errorf("%w of having a default bearer", ErrNotReached)
	case len(defaults) == 1:
		return defaults[0], nil
	}
	i, err := c.pdnWithAddress(ctx, in, bearer.Address, len(defaults))
	if err != nil {
		return "", err
	}
	if i < 0 {
		i = slices.IndexFunc(defaults, func(id string) bool {
			_, apn, _ := strings.Cut(strings.TrimSuffix(id, ")"), "(")
			return bearer.isOnAPN(apn)
		})
	}
	if i < 0 {
		return "", fmt.Errorf("%w of having a PDN with the client's address, %s, or with the APN %q (mcx.apn); it has %.200q",
			ErrNotReached, bearer.Address, bearer.APN, defaults)
	}
	return defaults[i], nil
}

// pdnWithAddress returns a place in the catalogue of default bearers, or -1. The instrument lists an IPv4 address
// or an IPv6 prefix for each of them, unless some PDN has none of that family.
func (c *cmw500) pdnWithAddress(ctx context.Context, in *cmwInstance, address netip.Addr, pdns int) (int, error) {
	if !address.IsValid() {
		return -1, nil
	}
	family, bits := "IPV6?", 64
	if address.Is4() {
		family, bits = "IPV4?", 32
	}
	listed, err := c.list(ctx, "SENSe:"+in.sign+":UESinfo:UEADdress:"+family)
	if err != nil || len(listed) != pdns {
		return -1, err
	}
	return slices.IndexFunc(listed, func(text string) bool {
		text, _, _ = strings.Cut(text, "/")
		start, err := netip.ParseAddr(text)
		return err == nil && netip.PrefixFrom(start, bits).Contains(address)
	}), nil
}

// ActivateBearer can ask only for the voice or video profile: the command takes no QCI.
func (c *cmw500) ActivateBearer(ctx context.Context, cell int, bearer Bearer) error {
	return c.with(cell, func(in *cmwInstance) error {
		linked, err := c.defaultBearerFor(ctx, in, bearer)
		if err != nil {
			return err
		}
		profile := "VOICe"
		if bearer.Video {
			profile = "VIDeo"
		}
		prepare := fmt.Sprintf("PREPare:%s:CONNection:DEDBearer %s,%s,%d,%d",
			in.sign, instruments.Quote(linked), profile, bearer.FirstPort, bearer.LastPort)
		return c.changeBearer(ctx, in, prepare, "CONNect", "CEST")
	})
}

func (c *cmw500) ReleaseBearers(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error {
		dedicated, err := c.bearers(ctx, in, "DEDBearer")
		for _, id := range dedicated {
			if err == nil {
				err = c.changeBearer(ctx, in, in.conf("CONNection:DEDBearer ")+instruments.Quote(id), "DISConnect", "ATT", "CEST")
			}
		}
		return err
	})
}

func (c *cmw500) changeBearer(ctx context.Context, in *cmwInstance, prepare, action string, wanted ...string) error {
	for _, command := range []string{prepare, "CALL:" + in.sign + ":PSWitched:ACTion " + action} {
		if err := c.session.Set(ctx, command); err != nil {
			return unsupported(err)
		}
	}
	return c.awaitHandset(ctx, cmwBearerLimit, in.psState(), wanted...)
}
