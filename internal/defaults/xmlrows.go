package defaults

import (
	"regexp"
	"slices"
	"strings"

	. "mcxbench/internal/template"
	"mcxbench/internal/wire/mc"
)

// This file has what the tables of the XML bodies share.

// FirstClientID has no value until the client has given its ID.
var FirstClientID = Fact{Words: "the client ID that it gave first"}

var uuidURN = regexp.MustCompile(`(?i)^urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// IsUUIDURN reports whether a text has the form of a client ID (RFC 4122 3).
func IsUUIDURN(text string) bool { return uuidURN.MatchString(text) }

const otherClientID = "urn:uuid:00000000-0000-4000-8000-000000000001"

// ownClientID is note 1 of table 5.5.3.2.1-2.
var ownClientID = Rule(
	func(f *Facts) string {
		if f == nil || f.Get(FirstClientID) == "" {
			return "a UUID URN, the same in every message"
		}
		return Words("%s", FirstClientID)(f)
	},
	func(got string, c Context) bool {
		first := c.Get(FirstClientID)
		return IsUUIDURN(got) && (first == "" || strings.EqualFold(got, first))
	})

var occursOnce = ListRule(Words("one"), func(got []string, _ Context) bool { return len(got) == 1 })

// xmlRoot is the row that a body breaks if it is not well-formed, or is another document.
func xmlRoot(namespace, name string) Row {
	return Check(Root.Named("root element of "+name), Is("{"+namespace+"}"+name)).Stops()
}

// sentEncrypted is for a selector that gives XMLEncrypted or XMLInClear.
func sentEncrypted(field Selector) Row {
	return Check(field, Each(Is(XMLEncrypted))).When(EncryptedXML)
}

// schemaOrder wants children in the order of a schema's sequence. A name that ends in * may be repeated.
// Children that the sequence lacks are ignored, as a receiver ignores them.
func schemaOrder(order Selector, sequence ...string) Row {
	inOrder := func(got []string, _ Context) bool {
		next := 0
		for _, name := range got {
			single, repeated := slices.Index(sequence, name), slices.Index(sequence, name+"*")
			switch {
			case single >= next:
				next = single + 1
			case repeated >= next:
				next = repeated
			case single >= 0 || repeated >= 0:
				return false
			}
		}
		return true
	}
	last := strings.TrimSuffix(sequence[len(sequence)-1], "*")
	return Check(order.Like(last), ListRule(Words("the order of the schema"), inOrder))
}

// asServiceID is for a field that holds the ID of a user or a group.
func asServiceID(field Selector) Selector {
	same := func(got, want string) bool { return got == want || mc.SameID(got, want) }
	return field.ComparedBy(same).Like("sip:wrong@example.org")
}

// asXSBoolean is for an xs:boolean, which may be a digit, and whose letter case counts.
func asXSBoolean(field Selector) Selector {
	digits := map[string]string{"true": "1", "false": "0"}
	same := func(got, want string) bool { return got == want || got != "" && got == digits[want] }
	return field.ComparedBy(same).Like("true", "false")
}
