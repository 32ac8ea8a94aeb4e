package serve

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"mcxbench/internal/ss"
	"mcxbench/internal/userfile"
	"mcxbench/internal/wire/mc"
)

// maxLine is the limit of a typed line, with its end.
const maxLine = 4096

const help = "type call [mcptt|mcvideo] [private] [emergency|imminent_peril] [broadcast] [manual] [sip:USER], " +
	"and in a call talk, stop or end"

// verb is the first word of a typed line.
type verb string

const (
	callVerb verb = "call"
	talkVerb verb = "talk"
	stopVerb verb = "stop"
	endVerb  verb = "end"
	helpVerb verb = "help"
)

// order is a typed line. Its verb is empty if the line is.
type order struct {
	verb verb
	// The rest is for a call. An empty service or user is the first that fits.
	service mc.Service
	user    string
	kind    ss.Kind
	manual  bool
}

var callWords = []string{"mcptt", "mcvideo", "group", "private", "emergency", "imminent_peril", "broadcast", "manual"}

func parseOrder(line string) (o order, err error) {
	words := strings.Fields(line)
	if len(words) == 0 {
		return o, nil
	}
	o.verb, err = userfile.Choose("command", words[0], []verb{callVerb, talkVerb, stopVerb, endVerb, helpVerb})
	switch {
	case err != nil:
		return o, err
	case o.verb == callVerb:
		return parseCall(words[1:])
	case len(words) > 1:
		return o, fmt.Errorf("%s takes no more words", o.verb)
	}
	return o, nil
}

func parseCall(words []string) (order, error) {
	o := order{verb: callVerb}
	given := map[string]string{} // by what they choose
	for _, word := range words {
		choice, word, err := o.take(word)
		if err != nil {
			return o, err
		}
		if earlier := given[choice]; earlier != "" && earlier != word {
			return o, fmt.Errorf("a call has one %s, and cannot have both %.80s and %.80s", choice, earlier, word)
		}
		given[choice] = word
	}
	if o.kind.Private != mc.NotPrivate && (o.kind.Broadcast || o.kind.Priority == mc.ImminentPeril) {
		return o, errors.New("a private call cannot be a broadcast or an imminent peril call")
	}
	return o, nil
}

// take applies a word of a call. It returns what the word chooses, and the word in its own spelling.
func (o *order) take(typed string) (choice, word string, err error) {
	if strings.Contains(typed, ":") {
		o.user = typed
		return "user", typed, nil
	}
	word, err = userfile.Choose("word", typed, callWords)
	switch word {
	case "mcptt", "mcvideo":
		o.service, choice = mc.Service(word), "service"
	case "group":
		choice = "sort"
	case "private":
		o.kind.Private, choice = mc.PrivateCall, "sort"
	case "emergency", "imminent_peril":
		o.kind.Priority, choice = mc.Priority(word), "priority"
	case "broadcast":
		o.kind.Broadcast, choice = true, word
	case "manual":
		o.manual, choice = true, word
	}
	return choice, word, err
}

// CheckCall says what is wrong with Options.Call.
func CheckCall(words string) error {
	_, err := parseCall(strings.Fields(words))
	return err
}

// readOrders hands over each line, until the input or ctx ends. A read cannot be cut short, so nobody waits for it.
func readOrders(ctx context.Context, input io.Reader, take func(order, error)) {
	in := bufio.NewReaderSize(input, maxLine)
	for {
		line, tooLong, err := in.ReadLine()
		if err != nil || ctx.Err() != nil {
			return
		}
		if !tooLong {
			take(parseOrder(strings.TrimPrefix(string(line), "\ufeff")))
			continue
		}
		take(order{}, fmt.Errorf("the line is over the limit of %d bytes", maxLine))
		for tooLong {
			_, tooLong, _ = in.ReadLine() // the next read has the error too
		}
	}
}
