package bench

import "mcxbench/internal/provision"

// Provision writes what a handset must be given into a folder, as private files, and returns their names.
// It makes the bench's keys if they do not exist yet, and opens no device or port.
func Provision(config *Config, dir string) ([]string, error) {
	return ProvisionWithNotes(config, dir, func(string) {})
}

// ProvisionWithNotes is Provision that also tells, in lines for people, which keys these are and whether they are new.
func ProvisionWithNotes(config *Config, dir string, note func(line string)) ([]string, error) {
	return provision.Write(config.settings, dir, note)
}
