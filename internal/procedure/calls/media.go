package calls

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"mcxbench/internal/procedure"
	"mcxbench/internal/record"
	"mcxbench/internal/ss"
	"mcxbench/internal/wire/mc"
)

// judgedMedia is how many of a call's permissions have been judged.
type judgedMedia struct {
	call  *ss.Call
	count int
}

// hasPermission reports whether the client may transmit now. The caller of a broadcast may without a grant.
func (c *call) hasPermission() bool {
	all := c.Transmissions()
	return len(all) > 0 && all[len(all)-1].Ended.IsZero()
}

// judgeMedia judges the RTP of each permission to transmit that has ended since it last ran. c may have ended too.
func judgeMedia(s *procedure.Session, c call) error { return judgeTransmissions(s, c, time.Time{}) }

// EndCase follows the last step of a case. It judges the media of a permission that no step has ended.
func EndCase(s *procedure.Session) error {
	if c := current(s); c.Call != nil {
		return judgeTransmissions(s, *c, s.Clock.Now())
	}
	return nil
}

// judgeTransmissions takes a permission that still lasts to have ended at caseEnd, unless that is zero.
func judgeTransmissions(s *procedure.Session, c call, caseEnd time.Time) error {
	judged := procedure.State[judgedMedia](s)
	if judged.call != c.Call {
		*judged = judgedMedia{call: c.Call}
	}
	for _, t := range c.Transmissions()[judged.count:] {
		t.Ended = cmp.Or(t.Ended, caseEnd)
		if t.Ended.IsZero() {
			break
		}
		judged.count++
		protected := s.Settings.MCX.ProtectMedia
		refusalsAreFindings := protected && t.InClear+t.Refused > 0
		hadTime := caseEnd.IsZero() || t.Ended.Sub(t.Granted) >= s.Settings.Media.Hold
		if c.transmitting && !refusalsAreFindings && hadTime {
			remarkOnSilence(s, t)
		}
		if !protected {
			continue
		}
		if err := judgeProtection(s, c.Kind(), t); err != nil {
			return err
		}
	}
	return nil
}

// remarkOnSilence is no finding, since no case has a step for the client's media.
func remarkOnSilence(s *procedure.Session, t ss.Transmission) {
	var missing []string
	if t.Audio == 0 {
		missing = append(missing, "no audio")
	}
	if t.Video == 0 && s.Service.Profile().Carries("video") {
		missing = append(missing, "no video")
	}
	if len(missing) == 0 {
		return
	}
	var cause string
	if t.Cause != nil {
		cause = fmt.Sprintf(", but for %d packets that cannot be read: %.200v", t.Refused, t.Cause)
	}
	s.Remark("%s came in the %.1f s for which the client had permission to transmit (see media.hold)%s",
		strings.Join(missing, " and "), t.Ended.Sub(t.Granted).Seconds(), cause)
}

func judgeProtection(s *procedure.Session, kind ss.Kind, t ss.Transmission) error {
	mediaProtection := s.Service.Profile().ControlSpec + " 13.3.3" // by which the client encrypts its media
	total := t.Audio + t.Video + t.InClear + t.Refused
	row := func(field string, count int) record.Row {
		got := fmt.Sprintf("%d of %d packets", count, total)
		return record.Row{Field: field, Got: got, Want: "none", Clause: mediaProtection, Held: count == 0}
	}
	key := "the group's key"
	if kind.Private != mc.NotPrivate {
		key = "the PCK"
	}
	inClear, refused := row("RTP in clear", t.InClear), row("SRTP that "+key+" does not open", t.Refused)
	if t.Cause != nil {
		refused.Got += fmt.Sprintf(" (%.200v)", t.Cause)
	}
	return s.JudgeRows(record.Check{Message: "the client's media", Table: mediaProtection, Rows: []record.Row{inClear, refused}})
}
