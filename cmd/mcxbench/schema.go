package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

//go:generate go run . schema --out ../../schemas

func init() { commands = append(commands, schemaCommand) }

func schemaCommand() *cobra.Command {
	var dir string
	c := &cobra.Command{
		Use:       "schema {KIND | --out DIR}",
		Short:     "Print the JSON Schema of a kind of file, for editors: " + strings.Join(kindNames(), ", "),
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: kindNames(),
		RunE: func(c *cobra.Command, args []string) error {
			if (dir == "") == (len(args) == 0) {
				return fmt.Errorf("give --out DIR, or one of %s", strings.Join(kindNames(), ", "))
			}
			if dir != "" {
				return writeSchemas(dir)
			}
			kind, err := kindNamed(args[0])
			if err != nil {
				return err
			}
			text, err := kind.schema()
			if err == nil {
				_, err = fmt.Fprintf(c.OutOrStdout(), "%s\n", text)
			}
			return err
		},
	}
	c.Flags().StringVar(&dir, "out", "", "write every schema into `DIR`, as KIND.schema.json")
	return c
}

func writeSchemas(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, kind := range fileKinds {
		text, err := kind.schema()
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, kind.name+".schema.json"), append(text, '\n'), 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
