package settings

import (
	"maps"
	"reflect"
	"slices"
	"testing"
)

// marks returns the mark of each value under a section, those of the items of a list too.
func marks(section reflect.Type, prefix string) map[string]string {
	all := map[string]string{}
	for _, f := range keyed(section) {
		key, t := prefix+keyOf(f), f.Type
		if !isSection(t) {
			all[key] = f.Tag.Get(markTag)
		}
		for t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		maps.Copy(all, marks(t, key+"."))
	}
	return all
}

func TestEverySettingIsMarkedSecretOrPublic(t *testing.T) {
	all := marks(reflect.TypeFor[Settings](), "")
	for _, key := range slices.Concat(Keys(), slices.Collect(maps.Keys(all))) {
		if all[key] != secret && all[key] != public {
			t.Errorf(`%s needs the tag is:"secret" or is:"public"`, key)
		}
	}
}

func TestTheSecretsOfTheFirstReleaseStaySecret(t *testing.T) {
	all := marks(reflect.TypeFor[Settings](), "")
	for _, key := range []string{
		"ue.mmi.exec.actions", "ue.mmi.exec.checks", "recovery.power_cycle",
		"usim.k", "usim.opc", "identities.password", "identities.others.password", "influx.token",
		"mcx.csk.key", "mcx.csk.rand", "mcx.gmk.key", "mcx.gmk.rand", "mcx.trk.key", "mcx.ink.key",
		"mcx.listen.token", "mcx.login.password", "mcx.oauth.token_key", "mcx.tls.key",
	} {
		if all[key] != secret {
			t.Errorf("%s is marked %q", key, all[key])
		}
	}
}

func TestOnlyTheMarkLetsAValueBeStored(t *testing.T) {
	type item struct {
		Password string `key:"password" is:"public"`
		Colour   string `key:"colour" is:"secret"`
		Unmarked string `key:"unmarked"`
	}
	filled := item{"a", "b", "c"}
	section := struct {
		One  item   `key:"one"`
		Many []item `key:"many" is:"public"`
	}{filled, []item{filled}}
	got := map[string]string{}
	flatten(reflect.ValueOf(section), "", got)
	want := map[string]string{"one.password": "a", "many": "1 items", "many.1.password": "a"}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
