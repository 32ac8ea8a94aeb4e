package scenarios

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"

	"mcxbench/internal/engine"
	"mcxbench/internal/procedure"
	"mcxbench/internal/procedure/startup"
	"mcxbench/internal/userfile"
	"mcxbench/internal/virtual/handset"
	"mcxbench/internal/wire/mc"
)

// caseFile is the format of a case.
type caseFile struct {
	ID       string           `key:"id,required"`
	Title    string           `key:"title,required"`
	Spec     string           `key:"spec"`
	Edition  string           `key:"edition"`
	OnlyIf   picsItems        `key:"only_if"`
	Service  mc.Service       `key:"service,required" choices:"mcptt,mcvideo"`
	Purposes purposes         `key:"purposes,required"`
	Preamble startup.Preamble `key:"preamble"`
	Steps    []step           `key:"steps,required"`
	Faults   []fault          `key:"faults"`

	atEnd procedure.Outline
}

// Load reads a case file of at most 256 KiB.
func Load(name string) (*Case, error) {
	data, err := userfile.ReadUpTo(name, userfile.MaxSize)
	if err != nil {
		return nil, err
	}
	return parse(name, data)
}

func parse(name string, data []byte) (*Case, error) {
	root, err := userfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	c, err := decode(root)
	if err != nil {
		return nil, err
	}
	c.text = data
	return c, nil
}

func decode(root userfile.Node) (*Case, error) {
	c := &Case{}
	if err := userfile.Decode(root, &c.file); err != nil {
		return nil, err
	}
	if err := c.file.check(root); err != nil {
		return nil, err
	}
	return c, nil
}

var idFormat = regexp.MustCompile(`^\w[\w.-]*(/\w[\w.-]*)*$`)

// check holds the rules that span steps, and labels the rows that the table leaves unnumbered.
func (f *caseFile) check(root userfile.Node) error {
	if !idFormat.MatchString(f.ID) || len(f.ID) > 100 {
		return root.Under("id").Errorf("%.100q must be names of letters, digits, dots and hyphens, joined by slashes", f.ID)
	}
	numbered, labels, known := engine.Preamble, []string{engine.Preamble, engine.Postamble}, &procedure.Outline{Service: f.Service}
	if err := f.Preamble.Follow(known); err != nil {
		return root.Under("preamble").Errorf("%w", err)
	}
	for i := range f.Steps {
		s := &f.Steps[i]
		switch {
		case s.Label == "" || s.Label == "-":
			s.Label = "after " + numbered
		case slices.Contains(labels, s.Label):
			return s.at.Errorf("step %q is taken; each step needs its own number", s.Label)
		default:
			numbered = s.Label
		}
		labels = append(labels, s.Label)
		for _, n := range s.Purposes {
			if _, listed := f.Purposes[n]; !listed {
				return s.at.Errorf("step %s checks purpose %d, which is not under purposes", s.Label, n)
			}
		}
		if _, judges := s.procedure.(procedure.Checking); len(s.Purposes) > 0 && !judges {
			return s.at.Errorf("step %s has purposes, but its procedure checks nothing that the handset does", s.Label)
		}
		before := *known
		before.Timers = slices.Clone(known.Timers)
		if err := procedure.Follow(s.procedure, known); err != nil {
			return s.at.Errorf("step %s: %w", s.Label, err)
		}
		if len(s.OnlyIf) > 0 && !reflect.DeepEqual(before, *known) {
			return s.at.Errorf("step %s starts or ends what other steps count on, so it cannot have only_if", s.Label)
		}
	}
	f.atEnd = *known
	for _, n := range slices.Sorted(maps.Keys(f.Purposes)) {
		if !slices.ContainsFunc(f.Steps, func(s step) bool { return slices.Contains(s.Purposes, n) }) {
			return root.Under("purposes").Under(strconv.Itoa(n)).Errorf("no step checks purpose %d; give one of them purposes: [%[1]d]", n)
		}
		// Or else the purpose could pass with nothing checked.
		if !slices.ContainsFunc(f.Steps, func(s step) bool { return slices.Contains(s.Purposes, n) && len(s.OnlyIf) == 0 }) {
			const text = "every step that checks purpose %d has only_if; give only_if to the case instead"
			return root.Under("purposes").Under(strconv.Itoa(n)).Errorf(text, n)
		}
	}
	for _, fault := range f.Faults {
		if !slices.ContainsFunc(f.Steps, func(s step) bool { return s.Label == fault.Step && slices.Contains(s.Purposes, fault.Purpose) }) {
			return root.Under("faults").Errorf("%s names step %q and purpose %d, but no such step checks that purpose", fault.Fault, fault.Step, fault.Purpose)
		}
	}
	return nil
}

// purposes are the test purposes by their numbers.
type purposes map[int]string

func (p *purposes) DecodeNode(n userfile.Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return n.Errorf("a case needs at least one purpose")
	}
	*p = purposes{}
	for _, e := range entries {
		number, err := strconv.Atoi(e.Key)
		if err != nil || number < 1 {
			return e.At.Errorf("%q is not the number of a purpose", e.Key)
		}
		var text string
		if err := userfile.Decode(e.Value, &text); err != nil {
			return err
		}
		(*p)[number] = text
	}
	return nil
}

// step is a row of the table: its number, its purposes, and one key that names a procedure.
type step struct {
	Label     string    `key:"step"`
	Purposes  []int     `key:"purposes"`
	Clause    string    `key:"clause"`
	OnlyIf    picsItems `key:"only_if"`
	procedure procedure.Procedure
	at        userfile.Node
}

// stepKeys are those that name no procedure.
var stepKeys = userfile.Keys[step]()

func (s *step) DecodeNode(n userfile.Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	s.at = n
	var own []userfile.Entry
	for _, e := range entries {
		load, isProcedure := procedures[e.Key]
		switch {
		case slices.Contains(stepKeys, e.Key):
			own = append(own, e)
		case !isProcedure:
			known := append(slices.Sorted(maps.Keys(procedures)), stepKeys...)
			return e.At.Errorf("%w", userfile.Unknown("procedure", e.Key, known))
		case s.procedure != nil:
			return e.At.Errorf("a step names one procedure, and %s is its second", e.Key)
		default:
			if s.procedure, err = load(e.Value); err != nil {
				return err
			}
		}
	}
	if s.procedure == nil {
		return n.Errorf("the step names no procedure")
	}
	return userfile.DecodeEntries(n, own, s)
}

// fault is a bug of the virtual handset that the case must catch, and where.
type fault struct {
	Fault   handset.Fault `key:"fault,required"`
	Purpose int           `key:"purpose,required"`
	Step    string        `key:"step,required"`
}

func (f *fault) Validate() (err error) {
	if _, known := handset.Faults[f.Fault]; known {
		return nil // without sorting the names of all faults
	}
	f.Fault, err = userfile.Choose("fault", string(f.Fault), slices.Sorted(maps.Keys(handset.Faults)))
	return err
}
