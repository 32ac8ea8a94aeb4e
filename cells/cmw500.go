package cells

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
)

const (
	cmwSwitchLimit = 2 * time.Minute
	optionMissing  = -203
	// cmwSearchThreshold is Qrxlevmin plus SIntraSearch after a reset. Only option KS510 can change them.
	cmwSearchThreshold = -132 + 32
)

// CMW500Options describe how a CMW500 is fitted and cabled.
type CMW500Options struct {
	// Instances is how many LTE signalling instances the bench may use, from SIGN1 up; default 2.
	Instances int
	// Routes holds the parameters of ROUTe:LTE:SIGN<i>:SCENario:SCELl:FLEXible for each instance,
	// such as "SUA1,RF1C,RX1,RF1C,TX1". Where one is empty or missing, the routing stays as it is.
	Routes []string
	// Attenuation is the cable loss in dB, both ways.
	Attenuation float64
	USIM        USIM
	Clock       instruments.Clock
	// PCSCF is the address that the data application unit gives a handset as its P-CSCF. If it is not valid, the
	// driver leaves that unit alone.
	PCSCF netip.Addr
	// SwitchLimit is how long a cell may take to start or to stop; default 2 minutes.
	SwitchLimit time.Duration
}

type cmw500 struct {
	session   *instruments.Session
	options   CMW500Options
	clock     instruments.Clock
	identity  string
	instances []*cmwInstance

	handsOutPCSCF   bool
	searchThreshold float64
}

type cmwInstance struct {
	sign      string // LTE:SIGN<i>
	route     string
	cell      int  // 0 while free
	launched  bool // it has been told to start
	on        bool
	radiating bool // until the instrument has confirmed otherwise
}

// NewCMW500 drives the LTE signalling application of an R&S CMW500. It leaves all its cells off, and
// never sends *RST, which would reset every application on the instrument. The caller keeps the session.
//
// The commands are those of the instrument's own help. The driver has met no hardware.
func NewCMW500(ctx context.Context, session *instruments.Session, options CMW500Options) (Simulator, error) {
	identity, err := driver.Identify(ctx, session, "CMW")
	if err != nil {
		return nil, err
	}
	c := &cmw500{session: session, options: options, clock: driver.Clock(options.Clock), identity: identity}
	for i := range cmp.Or(options.Instances, 2) {
		instance := &cmwInstance{sign: "LTE:SIGN" + strconv.Itoa(i+1), radiating: true}
		if i < len(options.Routes) {
			instance.route = options.Routes[i]
		}
		c.instances = append(c.instances, instance)
	}
	options.USIM.hideIn(session)
	if err := c.AllOff(ctx); err != nil {
		return nil, err
	}
	if options.PCSCF.IsValid() {
		if err := c.checkDAU(ctx); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *cmw500) switchLimit() time.Duration { return cmp.Or(c.options.SwitchLimit, cmwSwitchLimit) }

func (c *cmw500) sealed() {}

func (c *cmw500) Identity() string { return c.identity }

func (c *cmw500) find(cell int) *cmwInstance {
	if i := slices.IndexFunc(c.instances, func(in *cmwInstance) bool { return in.cell == cell }); i >= 0 {
		return c.instances[i]
	}
	return nil
}

func (c *cmw500) with(cell int, f func(*cmwInstance) error) error {
	in := c.find(cell)
	if in == nil || cell == 0 {
		return notConfigured(cell)
	}
	return f(in)
}

func (in *cmwInstance) conf(path string) string { return "CONFigure:" + in.sign + ":" + path }

func (in *cmwInstance) setting(path, value string) driver.Setting {
	return driver.Setting{Header: in.conf(path), Value: value, Within: 0.051}
}

func (in *cmwInstance) level(dBm float64) driver.Setting {
	return in.setting("DL:PCC:RSEPre:LEVel", driver.Decimal(dBm))
}

func (c *cmw500) Configure(ctx context.Context, cell Cell) error {
	in := cmp.Or(c.find(cell.Number), c.find(0))
	switch {
	case in == nil:
		return fmt.Errorf("%w: Cell %d needs one more signalling instance than the %d in use", ErrUnsupported, cell.Number, len(c.instances))
	case in.launched:
		return stillOn(cell.Number)
	}
	settings, err := c.settings(in, cell)
	if err != nil {
		return err
	}
	if err := c.handOutPCSCF(ctx); err != nil {
		return err
	}
	if in.route != "" {
		if err := c.session.Set(ctx, "ROUTe:"+in.sign+":SCENario:SCELl:FLEXible "+in.route); err != nil {
			return err
		}
	}
	if err := driver.Apply(ctx, c.session, settings...); err != nil {
		return err
	}
	if err := c.demandMeasurements(ctx, in); err != nil {
		return err
	}
	// The keys are not read back, so that they cross the LAN once.
	err = c.session.Set(ctx, fmt.Sprintf("%s #H%X", in.conf("CELL:SECurity:SKEY"), c.options.USIM.K))
	if opc := c.options.USIM.OPc; err == nil && opc != nil {
		err = c.session.Set(ctx, fmt.Sprintf("%s #H%X", in.conf("CELL:SECurity:OPC"), *opc))
	}
	if err == nil {
		in.cell = cell.Number
	}
	return err
}

// demandMeasurements takes SIntraSearch out of SIB3, so that an idle handset always measures its neighbours.
func (c *cmw500) demandMeasurements(ctx context.Context, in *cmwInstance) error {
	err := unsupported(driver.Apply(ctx, c.session, in.setting("CELL:RESelection:SEARch:INTRasearch", "OFF")))
	if errors.Is(err, ErrUnsupported) {
		c.searchThreshold = cmwSearchThreshold
		return nil
	}
	return err
}

// SearchThreshold implements driver.Thrifty.
func (c *cmw500) SearchThreshold() float64 { return c.searchThreshold }

// settings are in the order in which they depend on each other.
func (c *cmw500) settings(in *cmwInstance, cell Cell) ([]driver.Setting, error) {
	mcc, mccErr := strconv.Atoi(cell.MCC)
	mnc, mncErr := strconv.Atoi(cell.MNC)
	if mccErr != nil || mncErr != nil {
		return nil, fmt.Errorf("cell %d: MCC %q and MNC %q must be digits", cell.Number, cell.MCC, cell.MNC)
	}
	choose := func(condition bool, yes, no string) string {
		if condition {
			return yes
		}
		return no
	}
	attenuation := driver.Decimal(c.options.Attenuation)
	settings := []driver.Setting{
		in.setting("PCC:DMODe", cell.duplex()),
		in.setting("PCC:BAND", "OB"+strconv.Itoa(cell.Band)),
		in.setting("RFSettings:PCC:CHANnel:DL", strconv.Itoa(cell.EARFCN)),
		in.setting("CELL:BANDwidth:PCC:DL", fmt.Sprintf("B%03.0f", cell.Bandwidth*10)),
		in.setting("CELL:PCC:PCID", strconv.Itoa(cell.PCI)),
		in.setting("CELL:PCC:CID:EUTRan", fmt.Sprintf("#B%b", cell.ECI)),
		in.setting("CELL:TAC", strconv.Itoa(int(cell.TAC))),
		in.setting("CELL:MCC", strconv.Itoa(mcc)),
		in.setting("CELL:MNC:DIGits", choose(len(cell.MNC) == 3, "THRee", "TWO")),
		in.setting("CELL:MNC", strconv.Itoa(mnc)),
		in.setting("CELL:SECurity:AUTHenticat", "ON"),
		in.setting("CELL:SECurity:NAS", "ON"),
		in.setting("CELL:SECurity:AS", "ON"),
		in.setting("CELL:SECurity:IALGorithm", "S3G"),
		in.setting("CELL:SECurity:MILenage", choose(c.options.USIM.OPc != nil, "ON", "OFF")),
		in.setting("CELL:NAS:EPSNetwork", "ON"), // a handset that is told of no IMS voice may not register
		in.setting("CELL:NAS:IMSVops", "SUPPorted"),
		in.setting("CONNection:CTYPe", "DAPPlication"), // test mode carries no IP traffic
		in.setting("CONNection:KRRC", "ON"),
		in.setting("RFSettings:PCC:EATTenuation:INPut", attenuation),
		in.setting("RFSettings:PCC:EATTenuation:OUTPut1", attenuation),
		in.level(cell.Level),
	}
	if imsi := c.options.USIM.IMSI; imsi != "" {
		settings = append(settings, in.setting("CELL:UEIDentity:IMSI", instruments.Quote(imsi)))
	}
	return settings, nil
}

// Launch implements driver.Launcher.
func (c *cmw500) Launch(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error {
		if in.launched {
			return nil
		}
		in.radiating = true
		err := c.switchTo(ctx, in, "ON")
		in.launched = err == nil
		return err
	})
}

func (c *cmw500) On(ctx context.Context, cell int) error {
	if err := c.Launch(ctx, cell); err != nil {
		return err
	}
	in := c.find(cell)
	err := c.awaitCell(ctx, in, "ON", c.switchLimit())
	in.on, in.launched = err == nil, err == nil
	return err
}

func (c *cmw500) Off(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error { return c.off(ctx, in) })
}

func (c *cmw500) AllOff(ctx context.Context) error { return c.off(ctx, c.instances...) }

// off tells every instance to stop before it waits for any, and tries all of them whichever fails.
func (c *cmw500) off(ctx context.Context, instances ...*cmwInstance) error {
	errs := make([]error, len(instances))
	for i, in := range instances {
		in.cell, in.on, in.launched = 0, false, false
		if in.radiating {
			errs[i] = c.switchTo(ctx, in, "OFF")
		}
	}
	for i, in := range instances {
		if in.radiating && errs[i] == nil {
			errs[i] = c.awaitCell(ctx, in, "OFF", c.switchLimit())
			in.radiating = errs[i] != nil
		}
	}
	return cmp.Or(errs...)
}

func (c *cmw500) switchTo(ctx context.Context, in *cmwInstance, state string) error {
	return c.session.Set(ctx, "SOURce:"+in.sign+":CELL:STATe "+state)
}

func (c *cmw500) awaitCell(ctx context.Context, in *cmwInstance, state string, limit time.Duration) error {
	got, reached, err := driver.Poll(ctx, c.session, c.clock, limit, "SOURce:"+in.sign+":CELL:STATe:ALL?", state+",ADJ")
	if err != nil || reached {
		return err
	}
	var waited string
	if limit > 0 {
		waited = fmt.Sprintf(" after %v (timeouts.cell)", limit)
	}
	return fmt.Errorf("the cell of %s should be %s,ADJ and is %.40q%s; see the CMW500's screen", in.sign, state, got, waited)
}

func (c *cmw500) Check(ctx context.Context) error {
	for _, in := range c.instances {
		if in.on {
			if err := c.awaitCell(ctx, in, "ON", 0); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *cmw500) SetLevel(ctx context.Context, cell int, dBm float64) error {
	return c.with(cell, func(in *cmwInstance) error { return driver.Apply(ctx, c.session, in.level(dBm)) })
}

func (c *cmw500) awaitHandset(ctx context.Context, limit time.Duration, query string, wanted ...string) error {
	got, reached, err := driver.Poll(ctx, c.session, c.clock, limit, query, wanted...)
	if err == nil && !reached {
		return fmt.Errorf("%w %s within %v: %s gives %.40q", ErrNotReached, strings.Join(wanted, " or "), limit, query, got)
	}
	return err
}

func (in *cmwInstance) psState() string { return "FETCh:" + in.sign + ":PSWitched:STATe?" }

func (c *cmw500) WaitAttach(ctx context.Context, cell int, limit time.Duration) error {
	return c.with(cell, func(in *cmwInstance) error { return c.awaitHandset(ctx, limit, in.psState(), "ATT", "CEST") })
}

func (c *cmw500) WaitIdle(ctx context.Context, cell int, limit time.Duration) error {
	return c.with(cell, func(in *cmwInstance) error { return c.awaitHandset(ctx, limit, "SENSe:"+in.sign+":RRCState?", "IDLE") })
}

// unsupported turns "option missing" into ErrUnsupported.
func unsupported(err error) error {
	var queued *instruments.Error
	if errors.As(err, &queued) && queued.Code == optionMissing {
		return fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	return err
}

// ReleaseRRC lets the inactivity timer run out, because the CMW500 has no command that releases at once.
func (c *cmw500) ReleaseRRC(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error {
		// Without option KS510 the timer stays as it is.
		if err := unsupported(c.session.Set(ctx, in.conf("CONNection:RITimer 1"))); err != nil && !errors.Is(err, ErrUnsupported) {
			return err
		}
		if err := c.session.Set(ctx, in.conf("CONNection:KRRC OFF")); err != nil {
			return unsupported(err)
		}
		idleErr := c.WaitIdle(ctx, cell, releaseLimit)
		if idleErr != nil && !errors.Is(idleErr, ErrNotReached) {
			return idleErr
		}
		return cmp.Or(c.session.Set(ctx, in.conf("CONNection:KRRC ON")), idleErr)
	})
}
