package doctor

import (
	"context"
	"fmt"
	"strings"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/mmi/android"
)

// checkPhone tries the app file against the phone.
func (d *doctor) checkPhone(ctx context.Context) {
	const part = "phone"
	driver, is := d.MMI.(*android.Driver)
	if !is {
		return
	}
	driver.Phone.Outages.Boot = min(driver.Phone.Outages.Boot, phoneWait)
	e, err := driver.Examine(ctx)
	if !d.fine(part, err) {
		return
	}
	d.say(part, Healthy, "%s is unlocked, and shows %s", e.Phone, driver.App.Package)
	d.say(part, Healthy, "the app's first screen has the buttons of %s; checks that say yes on it: %s",
		someOf(e.Ready), someOf(e.Holding))
	if len(e.Hidden) > 0 {
		health := Healthy // most buttons are shown only in a call
		if len(e.Ready) == 0 {
			health = Warning
		}
		d.say(part, health, "it lacks those of %s; compare them with mcxbench screen when they are shown", namesOf(e.Hidden))
	}
	for _, warning := range e.Warnings {
		d.say(part, Warning, "%s", warning)
	}
}

// phoneWait is enough for adb to connect, and short enough for somebody who waits for the answer.
const phoneWait = 3 * time.Second

func someOf(names []mmi.Name) string {
	const most = 6
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", namesOf(names[:most]), len(names)-most)
	}
	return namesOf(names)
}

func namesOf(names []mmi.Name) string {
	var words []string
	for _, name := range names {
		words = append(words, string(name))
	}
	return strings.Join(words, ", ")
}
