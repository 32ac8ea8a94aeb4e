package cells

import (
	"context"
	"fmt"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
)

const dauIMS = "CONFigure:DATA:CONTrol:IMS2:"

// checkDAU does not switch it on: that is a boot, which the help keeps for troubleshooting.
func (c *cmw500) checkDAU(ctx context.Context) error {
	const query = "SOURce:DATA:CONTrol:STATe?"
	state, isOn, err := driver.Poll(ctx, c.session, c.clock, 0, query, "ON")
	if err == nil && state == "PEND" {
		state, isOn, err = driver.Poll(ctx, c.session, c.clock, c.switchLimit(), query, "ON")
	}
	if err != nil {
		return fmt.Errorf("cannot ask whether the data application unit (DAU) is on, "+
			"and without one no IP traffic passes: %w", err)
	}
	if !isOn {
		return fmt.Errorf("the data application unit (DAU) is not on, so the handset would get no address: %s gives %.40q; "+
			"switch it on with SOURce:DATA:CONTrol:STATe ON", query, state)
	}
	return nil
}

// handOutPCSCF has the DAU name the SS, and not its own IMS server, to a handset that attaches.
func (c *cmw500) handOutPCSCF(ctx context.Context) error {
	pcscf := c.options.PCSCF
	if !pcscf.IsValid() || c.handsOutPCSCF {
		return nil
	}
	family := "IPVSix"
	if pcscf.Is4() {
		family = "IPVFour"
	}
	err := driver.Apply(ctx, c.session,
		driver.Setting{Header: dauIMS + "SUSage", Value: "EXTernal"},
		driver.Setting{Header: dauIMS + "EXTern:PCSCf:ADDRess:" + family, Value: instruments.Quote(pcscf.String())},
	)
	c.handsOutPCSCF = err == nil
	return err
}
