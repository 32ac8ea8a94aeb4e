//go:build !linux

package ipsec

import (
	"errors"
	"net/netip"
	"runtime"
)

// Check says why ESP cannot be installed here.
func Check() error { return errors.New("IPsec needs Linux, and this is " + runtime.GOOS) }

// Install fails as Check does.
func Install(Associations) (remove func() error, err error) { return nil, Check() }

// Sweep has nothing to remove.
func Sweep(netip.Addr, uint16) error { return nil }
