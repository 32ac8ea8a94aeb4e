package ss

import (
	"testing"
	"time"

	"mcxbench/internal/media"
	"mcxbench/internal/sipstack"
	"mcxbench/internal/testenv"
	"mcxbench/internal/wire/tc"
)

func TestWhatCameInEachPermissionIsReported(t *testing.T) {
	for _, how := range []string{"protected", "never", "in clear", "wrong key", "wrong key ID"} {
		t.Run(how, func(t *testing.T) {
			n := start(t)
			c := &caller{n.client(userA), map[string]sipstack.Response{}}
			c.exchange(c.register(60), 200)
			gmk := n.settings.MCX.GMK.MIKEY()
			switch how {
			case "wrong key":
				gmk.Key[0]++
			case "wrong key ID":
				gmk.ID++
			}
			protection, err := media.NewProtection(n.settings.MCX.CSK.MIKEY(), gmk, idA, idB)
			testenv.Check(t, err)
			if how == "in clear" {
				protection = nil
			}
			k, source := c.dial("mc_implicit_request", Granted, protection), media.NewSource()
			if how != "never" {
				source.Play(k.ports, k.format)
			}
			n.wait(190 * time.Millisecond)
			source.Stop()
			k.serve(tc.TransmissionEndResponse, nil, false)
			k.serve(tc.TransmissionGranted, nil, false)

			list := k.call.Transmissions()
			if len(list) != 2 || list[0].Ended.IsZero() || list[1] != (Transmission{Granted: list[1].Granted}) {
				t.Fatalf("got %+v, want one that has ended and an empty one under way", list)
			}
			got, wrongKey := list[0], how == "wrong key" || how == "wrong key ID"
			if (got.Audio == 10) != (how == "protected") || (got.Video > 0) != (how == "protected") ||
				(got.InClear > 10) != (how == "in clear") ||
				(got.Refused > 0) != wrongKey || (got.Cause != nil) != wrongKey {
				t.Errorf("got %+v", got)
			}
		})
	}
}
