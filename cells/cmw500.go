package cells

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/instruments"
	"mcxbench/internal/driver"
)

const (
	cmwSwitchLimit = 30 * time.Second
	cmwBearerLimit = 10 * time.Second
	optionMissing  = -203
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
}

type cmw500 struct {
	session   *instruments.Session
	options   CMW500Options
	clock     instruments.Clock
	identity  string
	instances []*cmwInstance
}

type cmwInstance struct {
	sign      string // LTE:SIGN<i>
	route     string
	cell      int // 0 while free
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
	return c, nil
}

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
	case in.on:
		return stillOn(cell.Number)
	}
	settings, err := c.settings(in, cell)
	if err != nil {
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

func (c *cmw500) On(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error {
		in.radiating = true
		err := c.switchTo(ctx, in, "ON")
		in.on = err == nil
		return err
	})
}

func (c *cmw500) Off(ctx context.Context, cell int) error {
	return c.with(cell, func(in *cmwInstance) error { return c.off(ctx, in) })
}

func (c *cmw500) off(ctx context.Context, in *cmwInstance) error {
	in.cell, in.on = 0, false
	if !in.radiating {
		return nil
	}
	err := c.switchTo(ctx, in, "OFF")
	in.radiating = err != nil
	return err
}

func (c *cmw500) AllOff(ctx context.Context) error {
	var errs []error
	for _, in := range c.instances {
		errs = append(errs, c.off(ctx, in))
	}
	return cmp.Or(errs...)
}

func (c *cmw500) switchTo(ctx context.Context, in *cmwInstance, state string) error {
	if err := c.session.Set(ctx, "SOURce:"+in.sign+":CELL:STATe "+state); err != nil {
		return err
	}
	return c.awaitCell(ctx, in, state, cmwSwitchLimit)
}

func (c *cmw500) awaitCell(ctx context.Context, in *cmwInstance, state string, limit time.Duration) error {
	got, reached, err := driver.Poll(ctx, c.session, c.clock, limit, "SOURce:"+in.sign+":CELL:STATe:ALL?", state+",ADJ")
	if err == nil && !reached {
		return fmt.Errorf("the cell of %s should be %s,ADJ and is %.40q; see the CMW500's screen", in.sign, state, got)
	}
	return err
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

// bearers returns a catalogue of DEFBearer or DEDBearer.
func (c *cmw500) bearers(ctx context.Context, in *cmwInstance, kind string) ([]string, error) {
	answer, err := c.session.Query(ctx, "CATalog:"+in.sign+":CONNection:"+kind+"?")
	return slices.DeleteFunc(instruments.Fields(answer), func(id string) bool { return id == "NAV" || id == "" }), unsupported(err)
}

// ActivateBearer can ask only for the voice or video profile: the command takes no QCI.
func (c *cmw500) ActivateBearer(ctx context.Context, cell int, bearer Bearer) error {
	return c.with(cell, func(in *cmwInstance) error {
		defaults, err := c.bearers(ctx, in, "DEFBearer")
		if err != nil {
			return err
		}
		if len(defaults) == 0 {
			return fmt.Errorf("%w of having a default bearer", ErrNotReached)
		}
		profile := "VOICe"
		if bearer.Video {
			profile = "VIDeo"
		}
		prepare := fmt.Sprintf("PREPare:%s:CONNection:DEDBearer %s,%s,%d,%d", in.sign, instruments.Quote(defaults[0]), profile, bearer.FirstPort, bearer.LastPort)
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
