package csc

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"

	"mcxbench/internal/settings"
)

// Fingerprint is the SHA-256 of the CA's certificate, spelt as a handset's list of certificates shows it.
// All the keys of one file are made together, so it stands for them all.
func (k *Keys) Fingerprint() string {
	return strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(k.ca.Raw)), " ", ":")
}

// Origin names the file of the keys, and their fingerprint. It is empty for keys that are not stored.
func (k *Keys) Origin() string {
	if k.file == "" {
		return ""
	}
	return fmt.Sprintf("%s, CA SHA-256 %s", k.file, k.Fingerprint())
}

// IsNew reports whether no handset can have been given these keys yet.
func (k *Keys) IsNew() bool { return k.stored.Unprovisioned }

// KeyWarning says why a real handset will not trust the keys. It is empty if there is no such doubt.
func (c *Core) KeyWarning() string {
	if !c.IsNew() || c.settings.UE.AT.Port == settings.Virtual {
		return ""
	}
	return fmt.Sprintf("the keys in %s are new, and no handset has been given them. "+
		"If the handset was provisioned under another account or on another PC, "+
		"set mcx.key_dir to the folder of that keys.json; else run mcxbench provision", c.file)
}

// MarkProvisioned notes in their file that the keys have been written out for a handset.
func (k *Keys) MarkProvisioned() error {
	if !k.IsNew() {
		return nil
	}
	k.stored.Unprovisioned = false
	if err := k.stored.write(k.file, os.Rename); err != nil {
		return fmt.Errorf("mcx.key_dir: %w", err)
	}
	return nil
}
