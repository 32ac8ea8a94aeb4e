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

// Transcode gives UTF-8 for a file of another format whose values are all ASCII, so that no guess at a code page can change one.
func Transcode(data []byte) ([]byte, error) {
	text, _, err := toUTF8(data)
	return text, err
}
