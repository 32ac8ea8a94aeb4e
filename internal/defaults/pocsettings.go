package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
	"mcxbench/internal/wire/pocsettings"
)

// UserProfileIndex is that of the profile that the CMS serves.
var UserProfileIndex = Fact{Words: "the index of the user profile"}

// pocSettingsPart leads from a SIP message to the tables of that part. The message's own table says whether it must be there.
func pocSettingsPart(service mc.Service) Rows {
	return Join(Body(Content(pocsettings.Type), ServiceSettings(service)))
}

// ServiceSettings is table 5.5.3.11.1-1. No case has its conditions MANUAL and AUTOMATIC.
var ServiceSettings = perService(func(mc.Service) *Table {
	// The table gives the extension no namespace.
	v := XMLView{Extensions: map[string]string{"selected-user-profile-index": "", "user-profile-index": ""}}
	sameIndex := func(got, want string) bool { return got == want || SameNumber(got, want) }
	index := v.Element("entity/selected-user-profile-index/user-profile-index").ComparedBy(sameIndex)
	return &Table{Clause: part1("5.5.3.11.1-1"), Title: "PoC Settings from the UE", Rows: Join(
		xmlRoot(pocsettings.Namespace, "poc-settings"),
		Check(v.Occurrences("entity"), occursOnce),
		Check(v.Attribute("entity", "id"), AnyValue),
		Check(v.Element("entity/am-settings/answer-mode"), Is("automatic", "manual")),
		Check(index, Is(UserProfileIndex)),
		encryptedElements(),
	)}
})
