package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"text/template"

	"github.com/spf13/cobra"
	"go.bug.st/serial"

	"mcxbench/internal/userfile"
)

func init() { commands = append(commands, initCommand) }

//go:embed init.yaml.tmpl
var benchTemplate string

func initCommand() *cobra.Command {
	var port string
	c := &cobra.Command{
		Use:   "init [FILE.yaml]",
		Short: "List the serial ports and write a commented bench file, by default bench.yaml",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			file, out := append(args, "bench.yaml")[0], c.OutOrStdout()
			if !userfile.IsYAML(file) {
				return fmt.Errorf("%q: init writes YAML, so the name must end in .yaml", file)
			}
			ports, err := serial.GetPortsList()
			ports = stableNames(ports, "/dev/serial/by-id")
			switch {
			case err != nil:
				say(out, "The serial ports cannot be listed: %v", err)
			case len(ports) == 0:
				say(out, "There is no serial port. Plug the handset in, with its modem port switched on.")
			default:
				say(out, "Serial ports (mcxbench at --port PORT AT+CGMM shows which one is the modem):")
			}
			for _, p := range ports {
				say(out, "  %s", p)
			}
			if err := writeBenchFile(file, port, ports); err != nil {
				return err
			}
			say(out, "Wrote %s. Edit it, then: mcxbench doctor --config %[1]s", file)
			return nil
		},
	}
	c.Flags().StringVar(&port, "port", "none", "the handset's AT `PORT`")
	return c
}

// stableNames replaces each port that has a link in dir with that, since it survives a reset of the handset.
func stableNames(ports []string, dir string) []string {
	links, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, link := range links {
		target, _ := filepath.EvalSymlinks(link)
		if i := slices.Index(ports, target); i >= 0 {
			ports[i] = link
		}
	}
	return ports
}

func writeBenchFile(file, port string, ports []string) error {
	var text bytes.Buffer
	err := template.Must(template.New("").Funcs(template.FuncMap{"quote": strconv.Quote}).Parse(benchTemplate)).Execute(&text, struct {
		Port  string
		Ports []string
	}{port, ports})
	if err != nil {
		return err
	}
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) // it will hold the USIM's keys
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and is left as it is; give another name", file)
	}
	if err != nil {
		return err
	}
	_, err = text.WriteTo(f)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(file))
	}
	return nil
}
