package mc

import (
	"reflect"
	"testing"
)

func TestEveryServiceHasAWholeProfile(t *testing.T) {
	if len(profiles) != len(Services) {
		t.Errorf("%d profiles for %d services", len(profiles), len(Services))
	}
	for _, s := range Services {
		p := reflect.ValueOf(s.Profile())
		for i := range p.NumField() {
			if p.Field(i).Kind() != reflect.Bool && p.Field(i).IsZero() {
				t.Errorf("%s lacks %s", s, p.Type().Field(i).Name)
			}
		}
	}
}

func TestAnUnknownServiceIsTakenForNoOther(t *testing.T) {
	for _, s := range []Service{"", "mcdata"} {
		t.Run(string(s), func(t *testing.T) {
			defer func() { _ = recover() }()
			t.Errorf("its name is %s, want a panic", s.Name())
		})
	}
}
