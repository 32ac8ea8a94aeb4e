package settings

import (
	"fmt"
	"path/filepath"
	"strings"

	"mcxbench/internal/mmi/android"
)

// Android is the name of the MMI driver that works a phone through adb.
const Android = "android"

// AndroidPhone is the phone of that driver.
type AndroidPhone struct {
	AppFile string          `key:"app" is:"public"`
	Serial  string          `key:"serial" is:"public"`
	ADB     string          `key:"adb" is:"public"`
	PIN     android.Typable `key:"pin" is:"secret"`

	// App is the content of AppFile. It is nil without one, or for another driver.
	App *android.App
}

// complete starts the MMI's paths at the bench file's folder.
func (m *MMI) complete(o Origins) {
	m.Exec.Dir = o.resolve(m.Exec.Dir)
	m.Android.AppFile = o.resolve(m.Android.AppFile)
	if adb := m.Android.ADB; strings.ContainsAny(adb, `/\`) { // a bare name is looked up in PATH
		if m.Android.ADB = o.resolve(adb); filepath.Base(m.Android.ADB) == m.Android.ADB {
			m.Android.ADB = adb
		}
	}
}

// androidRules also loads the app file.
func (s *Settings) androidRules() []rule {
	m := &s.UE.MMI
	if m.Driver != Android {
		return nil
	}
	var err error
	if m.Android.AppFile != "" {
		m.Android.App, err = android.Load(m.Android.AppFile)
	}
	lacksApp := m.Android.AppFile == "" && s.UE.AT.Port != Virtual
	return []rule{
		{lacksApp, "ue.mmi.android.app", "give the file that describes the app; configs/apps/example.yaml is one"},
		{err != nil, "ue.mmi.android.app", fmt.Sprint(err)},
	}
}
