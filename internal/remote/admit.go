package remote

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mcxbench/internal/engine"
	"mcxbench/internal/queue"
	"mcxbench/internal/userfile"
)

// admit returns the judge of the cases that come. The rig is a copy, since recovery changes the station's.
func admit(rig engine.Rig, choose Choose, allowRaw bool) func(queue.Case) (*engine.Case, error) {
	return func(sent queue.Case) (*engine.Case, error) {
		cases, err := candidates(sent, choose)
		if err != nil {
			return nil, fmt.Errorf("it cannot read the case: %w", err)
		}
		i := slices.IndexFunc(cases, func(c Case) bool { return c.Script().ID == sent.ID })
		if i < 0 {
			return nil, errors.New("its mcxbench has no such case")
		}
		if cases[i].HasRawCommands() && !allowRaw {
			return nil, errors.New("it takes no raw AT or SCPI commands (worker --allow-raw)")
		}
		script := cases[i].Script()
		if lacks := script.Lacks(&rig); len(lacks) > 0 {
			return nil, errors.New("it lacks " + strings.Join(lacks, "; "))
		}
		return script, nil
	}
}

// candidates never gives choose the ID, which it might take for the name of a file on this PC.
func candidates(sent queue.Case, choose Choose) ([]Case, error) {
	if len(sent.File) == 0 {
		return choose()
	}
	if err := selfContained("case.yaml", sent.File); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "mcxbench")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	file := filepath.Join(dir, "case.yaml")
	if err := os.WriteFile(file, sent.File, 0o600); err != nil {
		return nil, err
	}
	return choose(file)
}

// fileKeys are the keys of a case whose values name files.
var fileKeys = []string{"route"}

// selfContained refuses a case that names a file. It must come before the case is loaded, which reads that file.
func selfContained(name string, text []byte) error {
	root, err := userfile.Parse(name, text)
	if err != nil {
		return err
	}
	return noFiles{}.DecodeNode(root)
}

type noFiles struct{}

func (f noFiles) DecodeNode(n userfile.Node) error {
	if n.IsList() {
		return userfile.Decode(n, new([]noFiles))
	}
	entries, _ := n.Entries() // the loader refuses a mapping that has none to give
	for _, e := range entries {
		if slices.Contains(fileKeys, e.Key) {
			return e.Value.Errorf("a case that names a file cannot go through a queue; run it on one bench")
		}
		if err := f.DecodeNode(e.Value); err != nil {
			return err
		}
	}
	return nil
}
