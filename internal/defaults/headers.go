package defaults

import (
	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// The facts of a SIP message.
var (
	UEAddress    = Fact{Words: "the UE's address"}
	DialogTarget = Fact{Words: "the Contact of the SS in the dialog"}
)

// ToTag selects the tag of the To header.
var ToTag = Header("To").Param("tag")

func sipTables(service mc.Service) []*Table {
	return []*Table{Message(service), Publish(service), Subscribe(service), OK(service)}
}

func callTables(service mc.Service) []*Table {
	return []*Table{Ack(service), Bye(service), Invite(service), SessionProgress(service)}
}
