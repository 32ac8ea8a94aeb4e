package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

// releasedNames returns the lines of one of the lists of names.
func releasedNames(t *testing.T, list string) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(string(fileBytes(t, releasedData, "names", list))), "\n")
}

func keepsNames(t *testing.T, released, now []string) {
	t.Helper()
	if len(released) == 0 {
		t.Error("the record has no names")
	}
	for _, name := range released {
		if !slices.Contains(now, name) {
			t.Errorf("%s is gone", name)
		}
	}
}

func TestReleasedCommandsAndFlagsExist(t *testing.T) {
	flagLine := regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`)
	for _, line := range releasedNames(t, "commands.txt") {
		words := strings.Fields(line)
		firstFlag := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, "-") })
		path, flags := words[:firstFlag], words[firstFlag:]
		t.Run(strings.Join(path, " "), func(t *testing.T) {
			help := start(t, slices.Concat(path[1:], []string{"--help"})...)
			help.ends(exitPassed, "Usage:\n  "+strings.Join(path, " "))
			var offered []string
			for _, match := range flagLine.FindAllStringSubmatch(help.stdout.String(), -1) {
				offered = append(offered, match[1:]...)
			}
			keepsNames(t, flags, offered)
		})
	}
}

func TestReleasedCaseIDsExist(t *testing.T) {
	var listed []string
	for line := range strings.Lines(start(t, "list").ends(exitPassed).stdout.String()) {
		id, _, _ := strings.Cut(line, " ")
		listed = append(listed, id)
	}
	keepsNames(t, releasedNames(t, "cases.txt"), listed)
}

// namingSchema is the part of a JSON Schema that holds names.
type namingSchema struct {
	Properties        map[string]namingSchema
	PatternProperties map[string]namingSchema
	Items             *namingSchema
	AnyOf             []namingSchema
	Enum              []string
}

// names lists each key by its path, and each word that a key may have as PATH=WORD.
func (s namingSchema) names(path string) (names []string) {
	for _, word := range s.Enum {
		names = append(names, path+"="+word)
	}
	for key, value := range s.Properties {
		names = append(names, path+"."+key)
		names = append(names, value.names(path+"."+key)...)
	}
	for _, value := range s.PatternProperties {
		names = append(names, value.names(path+".*")...)
	}
	if s.Items != nil {
		names = append(names, s.Items.names(path)...)
	}
	for _, form := range s.AnyOf {
		names = append(names, form.names(path)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func TestReleasedKeysAndProceduresExist(t *testing.T) {
	for _, kind := range []string{"bench", "case", "plan", "profile"} {
		var released, now namingSchema
		testenv.Check(t, json.Unmarshal(gunzipped(t, releasedData, "names", kind+".schema.json.gz"), &released))
		printed := start(t, "schema", kind).ends(exitPassed).stdout.String()
		testenv.Check(t, json.Unmarshal([]byte(printed), &now))
		keepsNames(t, released.names(kind), now.names(kind))
	}
}

func TestReleasedInfluxNamesAreWritten(t *testing.T) {
	url, written := mockInflux(t)
	// Between them these cases give every timing. The fault sends media without permission, which is only counted.
	start(t, "run", "extra/mcvideo-authorisation", "extra/tracking-area-change", "mcptt/6.3.2",
		"mcvideo/6.1.1.1", "mcvideo/6.1.1.4", "mcvideo/6.1.2.3", "--set", "virtual.faults=media-after-end",
		"--set", "influx.url="+url, "--set", "influx.bucket=bench").ends(exitPassed)

	var names []string
	for _, point := range parsePoints(t, written.String()) {
		tags := map[string]string{}
		for _, tag := range point.TagList() {
			tags[tag.Key] = tag.Value
			names = append(names, point.Name()+" tag "+tag.Key)
		}
		for _, field := range point.FieldList() {
			names = append(names, fmt.Sprintf("%s field %s %T", point.Name(), field.Key, field.Value))
		}
		if timing, isTiming := tags["timing"]; isTiming {
			names = append(names, point.Name()+" timing "+timing+" "+tags["unit"])
		}
	}
	keepsNames(t, releasedNames(t, "influx.txt"), names)
}
