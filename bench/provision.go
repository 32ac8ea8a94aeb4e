package bench

import "mcxbench/internal/provision"

// Provision writes what a handset must be given into a folder, as private files, and returns their names.
// It makes the bench's keys if they do not exist yet, and opens no device or port.
func Provision(config *Config, dir string) ([]string, error) {
	return provision.Write(config.settings, dir, func(string) {})
}
