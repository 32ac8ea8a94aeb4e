package bench

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestOneUserADevice(t *testing.T) {
	// Nothing is opened, and no other test has these names.
	own := strings.ToLower(filepath.Base(filepath.Dir(t.TempDir())))
	lock := func(sets ...string) (func(), error) {
		config, err := VirtualConfig(sets...)
		testenv.Check(t, err)
		return Lock(config, "the night run")
	}
	release, err := lock("cells.driver=cmw500", "cells.resource=TCPIP::"+own+".example::5025::SOCKET")
	testenv.Check(t, err)
	resource := "TCPIP0::" + strings.ToUpper(own) + ".example::hislip0::INSTR"
	sameBox := []string{"gnss.driver=smbv100b", "gnss.resource=" + resource}
	_, err = lock(sameBox...)
	if !errors.Is(err, ErrBusy) {
		t.Errorf("got %v, want ErrBusy", err)
	}
	testenv.Fails(t, err, "instrument "+own+".example is in use by", "process ", "the night run")
	release()
	for _, sets := range [][]string{sameBox, nil, nil} {
		release, err := lock(sets...)
		testenv.Check(t, err)
		defer release()
	}
}
