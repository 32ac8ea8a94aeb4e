package userfile

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Beside resolves a file name against the folder of the file that holds the node. Either slash separates.
// A copy that is kept with that file comes first.
func (n Node) Beside(name string) string {
	if _, err := os.Stat(Kept(n.source, name)); err == nil {
		return Kept(n.source, name)
	}
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(n.source), name)
}

// Kept is where a copy of a file keeps the file that it calls name.
func Kept(file, name string) string {
	return fmt.Sprintf("%s.%.6x%s", file, sha256.Sum256([]byte(name)), filepath.Ext(name))
}
