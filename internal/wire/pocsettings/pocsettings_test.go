package pocsettings

import "testing"

const prefixed = `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings" xmlns:m="urn:3gpp:mcsSettings:1.0"><entity id="e">
<am-settings><answer-mode> manual </answer-mode></am-settings>
<m:selected-user-profile-index><m:user-profile-index>42</m:user-profile-index></m:selected-user-profile-index></entity></poc-settings>`

func TestParse(t *testing.T) {
	if got, err := Parse([]byte(prefixed)); err != nil || got != (Settings{"e", "manual", "42"}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(prefixed))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Parse(data); err == nil && len(data) < 8<<10 {
			if _, err := Parse(s.Marshal()); err != nil {
				t.Errorf("%+v does not come back: %v", s, err)
			}
		}
	})
}
