// Package android works an Android phone through adb, as a lab's app file describes its client.
package android

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// Format is the version of the app file's format.
const Format = 1

// App is a checked app file. docs/android.md describes it. Its limits are those of package userfile.
type App struct {
	heading
	Package  Identifier `key:"package,required"`
	Activity Identifier `key:"activity,required"`
	// Restart is for a handset with an AT port, whose app is otherwise left running from case to case.
	Restart bool `key:"restart"`
	// Permissions are granted again after the app's data has been cleared.
	Permissions []Identifier `key:"permissions"`
	AfterCase   Gestures     `key:"after_case"`
	Section
	// What these hold comes first in a case of their service.
	MCPTT   Section `key:"mcptt"`
	MCVideo Section `key:"mcvideo"`

	file string
}

type heading struct {
	Format int `key:"format,required"`
}

// Section says how each action is done, and how each check is made.
type Section struct {
	Actions mmi.ByAction[Gestures] `key:"actions"`
	// WhileHolding comes before Actions while something is held, since adb has only one finger.
	WhileHolding mmi.ByAction[Gestures]  `key:"while_holding"`
	Checks       mmi.ByCheck[Conditions] `key:"checks"`
}

// Identifier is a name of Android's, such as that of a package or of an intent's action.
type Identifier string

var identifier = regexp.MustCompile(`^[\pL.][\pL\pN_.$:/-]*$`)

// Validate implements userfile.Validator.
func (i Identifier) Validate() error {
	if !identifier.MatchString(string(i)) {
		return fmt.Errorf("%.60q is not a name such as org.example.mcx", string(i))
	}
	return nil
}

// Target finds something on the screen. All that it gives must fit.
type Target struct {
	Text        string `key:"text"`
	Contains    string `key:"contains"`
	ID          string `key:"id"`
	Description string `key:"description"`
	// Package is for what another app shows, such as a browser's sign-in page.
	Package Identifier `key:"package"`
}

// Validate implements userfile.Validator.
func (t *Target) Validate() error {
	if t.Text+t.Contains+t.ID+t.Description == "" {
		return errors.New("say what to find, with text, contains, id or description")
	}
	return nil
}

// String is the target as an app file has it.
func (t Target) String() string {
	var parts []string
	for _, part := range [][2]string{
		{"text", t.Text}, {"contains", t.Contains}, {"id", t.ID}, {"description", t.Description},
		{"package", string(t.Package)},
	} {
		if part[1] != "" {
			parts = append(parts, fmt.Sprintf("%s: %q", part[0], part[1]))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// Condition is one thing that a check wants of the screen.
type Condition struct {
	Target
	Or     []Target `key:"or"`
	Absent bool     `key:"absent"`
}

func (c Condition) targets() []Target { return append([]Target{c.Target}, c.Or...) }

// Conditions must all hold.
type Conditions []Condition

// Validate implements userfile.Validator.
func (c Conditions) Validate() error {
	if len(c) == 0 {
		return errors.New("say what must be on the screen, such as {text: Registered}")
	}
	return nil
}

// Gesture is one thing that the user does.
type Gesture struct {
	Tap     *Target `key:"tap"`
	Hold    *Target `key:"hold"`
	Release *Target `key:"release"`
	// For ends a Hold by itself.
	For  time.Duration `key:"for" min:"1ms" max:"30s"`
	Key  string        `key:"key"`
	Type string        `key:"type"`
	Send *Broadcast    `key:"send"`
	App  string        `key:"app" choices:"start,stop,clear"`
}

var (
	keyName   = regexp.MustCompile(`^KEYCODE_[A-Z0-9_]+$`)
	printable = regexp.MustCompile(`^[ -~]*$`)
)

// Validate implements userfile.Validator.
func (g *Gesture) Validate() error {
	given := []bool{g.Tap != nil, g.Hold != nil, g.Release != nil, g.Key != "", g.Type != "", g.Send != nil, g.App != ""}
	given = slices.DeleteFunc(given, func(is bool) bool { return !is })
	if g.Key != "" {
		g.Key = "KEYCODE_" + strings.TrimPrefix(strings.ToUpper(g.Key), "KEYCODE_")
	}
	switch {
	case len(given) != 1:
		return errors.New("give one of tap, hold, release, key, type, send and app; write several as a list")
	case g.For != 0 && g.Hold == nil:
		return errors.New("for goes only with hold")
	case g.Key != "" && !keyName.MatchString(g.Key):
		return fmt.Errorf("%.60q is not a key such as KEYCODE_BACK", g.Key)
	case g.Key == "KEYCODE_ENDCALL":
		return errors.New("KEYCODE_ENDCALL never reaches an app, and puts the screen to sleep; tap the app's button")
	}
	return Typable(g.Type).Validate()
}

// target is nil for a gesture that does not touch the screen.
func (g Gesture) target() *Target {
	switch {
	case g.Tap != nil:
		return g.Tap
	case g.Hold != nil:
		return g.Hold
	}
	return g.Release
}

// Typable is text that Android's input command can type. It may be a secret, so no error repeats it.
type Typable string

// Validate implements userfile.Validator.
func (t Typable) Validate() error {
	if !printable.MatchString(string(t)) || strings.Contains(string(t), "%s") {
		return errors.New("adb can type only ASCII, and takes %s for a space")
	}
	return nil
}

// Gestures are made in their order.
type Gestures []Gesture

// Validate implements userfile.Validator.
func (g Gestures) Validate() error {
	if len(g) == 0 {
		return errors.New("say what to do, such as {tap: {text: Call}}")
	}
	return nil
}

// Broadcast is an intent for the app.
type Broadcast struct {
	Action Identifier `key:"broadcast,required"`
	Extras []Extra    `key:"extras"`
}

// Extra is a value in an intent.
type Extra struct {
	Name  Identifier `key:"name,required"`
	Value string     `key:"value,required"`
	As    string     `key:"as" choices:"string,int,boolean"`
}

// Load reads an app file.
func Load(file string) (*App, error) {
	data, err := userfile.ReadUpTo(file, userfile.MaxSize)
	if err != nil {
		return nil, err
	}
	return Parse(file, data)
}

// Parse is Load for a file's content. It reads the format first, so that a later one is not refused for its new keys.
func Parse(file string, data []byte) (*App, error) {
	root, err := userfile.Parse(file, data)
	if err != nil {
		return nil, err
	}
	entries, err := root.Entries()
	if err != nil {
		return nil, err
	}
	app := &App{file: file}
	entries = slices.DeleteFunc(entries, func(e userfile.Entry) bool { return e.Key != "format" })
	if err := userfile.DecodeEntries(root, entries, &app.heading); err != nil {
		return nil, fmt.Errorf("%w; an app file begins with format: %d", err, Format)
	}
	if app.Format != Format {
		return nil, root.Errorf("the app file has format %d, and this version reads format %d", app.Format, Format)
	}
	if err := userfile.Decode(root, app); err != nil {
		return nil, err
	}
	if strings.ContainsAny(string(app.Package+app.Activity), "/:") {
		return nil, root.Under("activity").Errorf("give the package and the activity apart, without a slash")
	}
	return app, nil
}

func (a *App) sections(service mc.Service) []Section {
	switch service {
	case mc.MCPTT:
		return []Section{a.MCPTT, a.Section}
	case mc.MCVideo:
		return []Section{a.MCVideo, a.Section}
	}
	return []Section{a.Section, a.MCPTT, a.MCVideo}
}

// gestures is nil for an action that the file lacks.
func (a *App) gestures(r mmi.Request, holding bool) Gestures {
	for _, s := range a.sections(r.Service) {
		if holding && s.WhileHolding[r.Name] != nil {
			return s.WhileHolding[r.Name]
		}
	}
	for _, s := range a.sections(r.Service) {
		if s.Actions[r.Name] != nil {
			return s.Actions[r.Name]
		}
	}
	switch r.Name {
	case mmi.SwitchOn:
		return Gestures{{App: "start"}}
	case mmi.SwitchOff:
		return Gestures{{App: "stop"}}
	}
	return nil
}

// conditions is nil for a check that the file lacks.
func (a *App) conditions(r mmi.Request) Conditions {
	for _, s := range a.sections(r.Service) {
		if s.Checks[r.Name] != nil {
			return s.Checks[r.Name]
		}
	}
	return nil
}

func (c Conditions) wantAbsence() bool {
	return slices.ContainsFunc(c, func(c Condition) bool { return c.Absent })
}
