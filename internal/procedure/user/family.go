// Package user holds the procedures in which the handset's user acts, or looks at it.
package user

import "mcxbench/internal/procedure"

// Procedures are those of this package.
var Procedures = procedure.Family{
	"user_action":    procedure.Load[userAction],
	"user_check_not": procedure.Load[userCheckNot],
	"user_check":     procedure.Load[userCheck],
}
