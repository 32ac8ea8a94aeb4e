package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"mcxbench/internal/userfile"
)

const envPrefix = "MCXBENCH"

// Keys lists every key of the bench file.
func Keys() []string { return userfile.Keys[Settings]() }

func envName(key string) string {
	return envPrefix + "_" + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

// Origins says where each key that was given got its value.
type Origins struct {
	file  string
	nodes map[string]userfile.Node
}

// Given reports whether the user set the key.
func (o Origins) Given(key string) bool {
	_, given := o.nodes[key]
	return given
}

// Errorf returns an error that begins with the place and name of the key.
func (o Origins) Errorf(key, format string, args ...any) error {
	n, given := o.nodes[key]
	if !given {
		n = userfile.Text(o.file, key, "")
	}
	return n.Errorf(format, args...)
}

// resolve starts a relative path at the bench file's folder.
func (o Origins) resolve(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(o.file), path)
}

// Sources are where settings come from; the later wins.
type Sources struct {
	Defaults    []string // KEY=VALUE
	File        string   // without one the bench is the virtual one
	Environment bool     // the MCXBENCH_* variables
	Sets        []string // KEY=VALUE
}

// Load reads and checks the settings.
func Load(sources Sources) (*Settings, Origins, error) {
	file := sources.File
	origins := Origins{file: file, nodes: map[string]userfile.Node{}}
	if file == "" {
		origins.file = "settings"
	}
	layers, err := gather(sources)
	if err != nil {
		return nil, origins, err
	}
	s := defaults()
	if file != "" {
		s.Name = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	}
	for _, key := range Keys() {
		switch value := layers.Get(key).(type) {
		case userfile.Node:
			origins.nodes[key] = value
		case string:
			origins.nodes[key] = userfile.Text(envName(key), key, value)
		default:
			continue
		}
		if err := userfile.DecodeKey(origins.nodes[key], key, &s); err != nil {
			return nil, origins, err
		}
	}
	s.origins = origins
	s.complete(origins)
	if err := s.check(origins, file != ""); err != nil {
		return nil, origins, err
	}
	return &s, origins, nil
}

// gather leaves precedence to viper. Its values stay userfile nodes, which know their line and their text.
func gather(sources Sources) (*viper.Viper, error) {
	keys := Keys()
	layers := viper.NewWithOptions(viper.KeyDelimiter("/"), viper.EnvKeyReplacer(strings.NewReplacer(".", "_")))
	if sources.Environment {
		if err := checkEnvironment(keys); err != nil {
			return nil, err
		}
		layers.SetEnvPrefix(envPrefix)
		layers.AutomaticEnv()
	}
	for _, set := range sources.Defaults {
		key, value, _ := strings.Cut(set, "=")
		layers.SetDefault(key, userfile.Text("default", key, value))
	}
	if sources.File != "" {
		root, err := userfile.Read(sources.File)
		if err != nil {
			return nil, err
		}
		leaves, err := userfile.Leaves(root, keys)
		if err != nil {
			return nil, err
		}
		for key, node := range leaves {
			layers.SetDefault(key, node)
		}
	}
	for _, set := range sources.Sets {
		key, value, ok := strings.Cut(set, "=")
		if !ok {
			return nil, fmt.Errorf("--set %.40q: want KEY=VALUE", set)
		}
		if key = userfile.NormalKey(key); !slices.Contains(keys, key) {
			return nil, fmt.Errorf("--set: %w", userfile.Unknown("key", key, keys))
		}
		layers.Set(key, userfile.Text("--set", key, value))
	}
	return layers, nil
}

// checkEnvironment refuses a misspelt variable. One that resembles no key, such as MCXBENCH_BIN, is the user's own.
func checkEnvironment(keys []string) error {
	var names, sections []string
	for _, key := range keys {
		section, _, _ := strings.Cut(key, ".")
		names, sections = append(names, envName(key)), append(sections, envName(section)+"_")
	}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if !strings.HasPrefix(name, envPrefix+"_") || slices.Contains(names, name) {
			continue
		}
		_, edits := userfile.Nearest(name, names)
		if edits <= (len(name)-len(envPrefix))/4 || slices.ContainsFunc(sections, func(s string) bool { return strings.HasPrefix(name, s) }) {
			return userfile.Unknown("environment variable", name, names)
		}
	}
	return nil
}

// PageTokenVariable keeps the live page's token out of the list of processes.
const PageTokenVariable = envPrefix + "_PAGE_TOKEN"

// WithoutOurs returns an environment without the variables that hold settings or a secret of the bench.
func WithoutOurs(environment []string) []string {
	ours := []string{PageTokenVariable}
	for _, key := range Keys() {
		ours = append(ours, envName(key))
	}
	return slices.DeleteFunc(environment, func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(ours, strings.ToUpper(name)) // Windows ignores letter case
	})
}
