package userfile

import (
	"path/filepath"
	"strings"
)

// Beside resolves a file name against the folder of the file that holds the node. Either slash separates.
func (n Node) Beside(name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(n.source), name)
}

// Transcode gives UTF-8 for a file of another format whose values are all ASCII, so that no guess at a code page can change one.
func Transcode(data []byte) ([]byte, error) {
	text, _, err := toUTF8(data)
	return text, err
}
