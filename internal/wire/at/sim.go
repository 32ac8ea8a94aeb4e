package at

import (
	"fmt"
	"strings"
)

// SIMReady is the +CPIN code of a card that can be used.
const SIMReady = "READY"

const (
	unlockCard    = "; switch that lock off, since nobody will enter it after a reset"
	unblockCard   = "; unblock it with AT+CPIN, and switch the lock off"
	unlockHandset = "; have the handset unlocked, or use a card that it accepts"
	checkCard     = "; check that the test USIM is in the handset, and sits well"
)

// simStates are the codes of TS 27.007 8.3, and then those that makers have added.
var simStates = map[string]string{
	SIMReady:        "the card is ready",
	"SIM PIN":       "the card wants its SIM PIN" + unlockCard,
	"SIM PUK":       "the card is blocked after wrong PINs, and wants its PUK" + unblockCard,
	"SIM PIN2":      "the card wants its second PIN, after a command that needs it; restart the handset",
	"SIM PUK2":      "the card's second PIN is blocked, and it wants its PUK2; restart the handset",
	"PH-SIM PIN":    "the handset is locked to another card, and wants its password" + unlockHandset,
	"PH-FSIM PIN":   "the handset is locked to the first card that it had, and wants its password" + unlockHandset,
	"PH-FSIM PUK":   "the handset is locked to the first card that it had, and the lock is blocked" + unlockHandset,
	"PH-NET PIN":    "the handset is locked to another network" + unlockHandset,
	"PH-NET PUK":    "the handset is locked to another network, and the lock is blocked" + unlockHandset,
	"PH-NETSUB PIN": "the handset is locked to a subset of a network" + unlockHandset,
	"PH-NETSUB PUK": "the handset is locked to a subset of a network, and the lock is blocked" + unlockHandset,
	"PH-SP PIN":     "the handset is locked to a service provider" + unlockHandset,
	"PH-SP PUK":     "the handset is locked to a service provider, and the lock is blocked" + unlockHandset,
	"PH-CORP PIN":   "the handset is locked to a company's cards" + unlockHandset,
	"PH-CORP PUK":   "the handset is locked to a company's cards, and the lock is blocked" + unlockHandset,

	"NOT READY":        "the card is not ready: it is still starting, has no power or is missing" + checkCard,
	"NOT INSERTED":     "the handset finds no card" + checkCard,
	"SIM NOT INSERTED": "the handset finds no card" + checkCard,
	"SIM REMOVED":      "the card has been taken out" + checkCard,
}

// SIMState says what a +CPIN code means, and what to do about it.
func SIMState(code string) string {
	if words, known := simStates[code]; known {
		return words
	}
	return fmt.Sprintf("the handset gives the card's state as %q, which is not READY; see its manual for +CPIN", code)
}

// SIMLocked reports whether a +CPIN code asks for a password.
func SIMLocked(code string) bool {
	return strings.Contains(code, "PIN") || strings.Contains(code, "PUK")
}

// SIMCode reads the answer to +CPIN?, and gives the code in capitals with single blanks.
func SIMCode(f Fields) (string, bool) {
	words := strings.Fields(strings.ReplaceAll(f.Text(0), "_", " "))
	return strings.ToUpper(strings.Join(words, " ")), len(words) > 0
}
