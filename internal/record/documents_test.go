package record

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcxbench/internal/testenv"
)

func TestADocumentIsStoredOnceAndReadEachTime(t *testing.T) {
	dir := t.TempDir()
	var served []string
	serve := func(j *Journal, documents ...int) {
		for _, n := range documents {
			text := fmt.Sprintf("HTTP/1.1 200 OK\r\nEtag: \"%d\"\r\n\r\n<document%d/>", len(served), n)
			served = append(served, text)
			j.Take(Event{HTTP: &Packet{Sent: true, Text: text}})
		}
	}
	j, err := CreateJournal(dir)
	testenv.Check(t, err)
	j.Take(Event{RunStart: &RunStart{Format: Format}})
	serve(j, 0, 1, 0, 0)
	testenv.Check(t, j.Close())

	j, _, err = ContinueJournal(dir)
	testenv.Check(t, err)
	j.Take(Event{Resume: &Resume{Format: Format}})
	for n := range 2 * maxDocuments {
		serve(j, n+1, 1)
	}
	testenv.Check(t, j.Close())

	var read []string
	testenv.Check(t, Read(dir, func(e Event) error {
		if e.HTTP != nil {
			read = append(read, e.HTTP.Text)
		}
		return nil
	}))
	stored, err := os.ReadFile(filepath.Join(dir, JournalName))
	testenv.Check(t, err)
	if copies := strings.Count(string(stored), "<document0/>"); copies != 1 || !slices.Equal(read, served) {
		t.Errorf("the journal has %d copies, and reads as %q", copies, read)
	}
}

func TestPiecesThatDoNotFitLeaveAMessageAsItIs(t *testing.T) {
	for want, pieces := range map[string][]Piece{
		"aXcYZ":  {{At: 1, Length: 1, Text: "X"}, {At: 3, Length: 3, Text: "YZ"}},
		"abcdef": {{At: 3, Length: 1}, {At: 1, Length: 9}},
	} {
		if got := string((&Packet{Text: "abcdef", Pieces: pieces}).Opened()); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
