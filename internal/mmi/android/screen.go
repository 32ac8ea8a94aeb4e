package android

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"regexp"
	"slices"
	"strings"
)

// The limits of a dump of the screen.
const (
	maxDump  = 4 << 20
	maxViews = 20_000
)

// systemUI draws the lock screen and the notifications.
const systemUI = "com.android.systemui"

// View is one node of a dump, or one text of a notification.
type View struct {
	Text, ID, Description, Package string
	Bounds                         image.Rectangle // empty for a notification
	Enabled                        bool
}

// Screen is what a phone shows, from the outermost view inwards.
type Screen []View

// parseScreen reads the file of uiautomator dump, of one window or of all.
func parseScreen(dump string) (Screen, error) {
	if len(dump) > maxDump {
		return nil, fmt.Errorf("the dump is over the limit of %d bytes", maxDump)
	}
	var screen Screen
	dump = strings.TrimSpace(surrogates.ReplaceAllString(dump, "\uFFFD"))
	decoder := xml.NewDecoder(strings.NewReader(dump))
	for {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF):
			return nil, errors.New("the dump is incomplete")
		case err != nil:
			return nil, fmt.Errorf("the dump cannot be read: %w", err)
		case len(screen) > maxViews:
			return nil, fmt.Errorf("the dump is over the limit of %d views", maxViews)
		}
		if start, is := token.(xml.StartElement); is && start.Name.Local == "node" {
			screen = append(screen, viewOf(start))
		}
		end, is := token.(xml.EndElement)
		atEnd := is && (end.Name.Local == "displays" || end.Name.Local == "hierarchy")
		if atEnd && decoder.InputOffset() == int64(len(dump)) {
			return screen, nil
		}
	}
}

// surrogates are references to half an emoji, which XML does not allow.
var surrogates = regexp.MustCompile(`&#(5529[6-9]|55[3-9]\d\d|56\d{3}|57[0-2]\d\d|573[0-3]\d|5734[0-3]);`)

func viewOf(node xml.StartElement) View {
	v := View{Enabled: true}
	for _, a := range node.Attr {
		switch a.Name.Local {
		case "text":
			v.Text = a.Value
		case "resource-id":
			v.ID = a.Value
		case "content-desc":
			v.Description = a.Value
		case "package":
			v.Package = a.Value
		case "enabled":
			v.Enabled = a.Value != "false"
		case "bounds":
			var b image.Rectangle
			if _, err := fmt.Sscanf(a.Value, "[%d,%d][%d,%d]", &b.Min.X, &b.Min.Y, &b.Max.X, &b.Max.Y); err == nil {
				v.Bounds = b
			}
		}
	}
	return v
}

var (
	notificationRecord = regexp.MustCompile(`^\s*NotificationRecord\(.*?pkg=(\S+)`)
	notificationText   = regexp.MustCompile(`^\s*android\.(?:title|text|bigText|subText)=\w+ \((.*?)\)?\s*$`)
)

// parseNotifications reads the answer of dumpsys notification.
func parseNotifications(dump string) (texts Screen) {
	var owner string
	for line := range strings.Lines(dump) {
		if record := notificationRecord.FindStringSubmatch(line); record != nil {
			owner = record[1]
		}
		if text := notificationText.FindStringSubmatch(line); text != nil && len(texts) < maxViews {
			texts = append(texts, View{Text: text[1], Package: owner})
		}
	}
	return texts
}

// plain lets texts differ in their spaces, and in letter case, which a theme may change.
func plain(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), " ")) }

func (t Target) fits(v View) bool {
	return (t.ID == "" || v.ID == t.ID || strings.HasSuffix(v.ID, ":id/"+t.ID)) &&
		(t.Text == "" || plain(v.Text) == plain(t.Text)) &&
		(t.Description == "" || plain(v.Description) == plain(t.Description)) &&
		(t.Contains == "" || strings.Contains(plain(v.Text), plain(t.Contains)))
}

// find returns the views that fit, among those of the target's package or else of the owners.
func (s Screen) find(t Target, owners ...Identifier) (found Screen) {
	if t.Package != "" {
		owners = []Identifier{t.Package}
	}
	for _, v := range s {
		if slices.Contains(owners, Identifier(v.Package)) && t.fits(v) {
			found = append(found, v)
		}
	}
	return found
}

func (s Screen) meets(conditions Conditions, app Identifier) bool {
	for _, c := range conditions {
		shown := slices.ContainsFunc(c.targets(), func(t Target) bool { return len(s.find(t, app)) > 0 })
		if shown == c.Absent || c.Absent && !s.showsWindowOf(cmp.Or(c.Package, app)) {
			return false
		}
	}
	return true
}

// showsWindowOf is true if the package has more on the screen than a notification.
func (s Screen) showsWindowOf(owner Identifier) bool {
	return slices.ContainsFunc(s, func(v View) bool { return v.Package == string(owner) && !v.Bounds.Empty() })
}

var errNotThere = errors.New("the screen has no")

// place is where a finger must touch the target.
func (s Screen) place(t Target, owners ...Identifier) (image.Point, error) {
	found := s.find(t, owners...)
	usable := slices.DeleteFunc(slices.Clone(found), func(v View) bool { return !v.Enabled || v.Bounds.Empty() })
	switch {
	case len(found) == 0:
		return image.Point{}, fmt.Errorf("%w %s; it shows %s", errNotThere, t, s.summary())
	case len(usable) == 0:
		return image.Point{}, fmt.Errorf("%w %s that is enabled", errNotThere, t)
	}
	inner := usable[len(usable)-1].Bounds
	if slices.ContainsFunc(usable, func(v View) bool { return !v.Bounds.Overlaps(inner) }) {
		return image.Point{}, fmt.Errorf("%s fits %d places on the screen; give its id too", t, len(usable))
	}
	return inner.Min.Add(inner.Max).Div(2), nil
}

// summary names the package in front, and its first texts.
func (s Screen) summary() string {
	const most = 6
	if len(s) == 0 {
		return "nothing"
	}
	parts := []string{s[0].Package}
	for _, v := range s {
		if text := cmp.Or(v.Text, v.Description); text != "" {
			parts = append(parts, fmt.Sprintf("%.40q", text))
		}
		if len(parts) > most {
			return strings.Join(parts, ", ") + " and more"
		}
	}
	return strings.Join(parts, ", ")
}

// Lines describe each view that an app file could name, in that file's words.
func (s Screen) Lines() (lines []string) {
	var owner string
	for _, v := range s {
		if v.Text+v.ID+v.Description == "" {
			continue
		}
		if v.Package != owner {
			owner = v.Package
			lines = append(lines, "package: "+owner)
		}
		target := Target{Text: v.Text, ID: strings.TrimPrefix(v.ID, owner+":id/"), Description: v.Description}
		line := "  " + target.String()
		switch {
		case v.Bounds.Empty():
			line += "  # in a notification, or out of sight"
		case !v.Enabled:
			line += "  # not enabled"
		}
		lines = append(lines, line)
	}
	return lines
}
