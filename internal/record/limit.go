package record

import (
	"slices"
	"unicode/utf8"
)

// The limits of the events that grow with what the handset sends. JSON makes up to six bytes of one, and such an
// event still stays far below MaxLine. No client that means well comes near them.
const (
	// maxRows is for the rows of a check, and for the findings of an attempt.
	maxRows = 2000
	// maxRowText is for one text of a row or a finding, and maxEventText for all those of an event together.
	maxRowText   = 4 << 10
	maxEventText = 512 << 10
	// maxReason is for a reason, a remark and a note of a CaseEnd.
	maxReason = 16 << 10
)

// limited returns the event within the limits, so that no journal or queue has to drop a verdict for its size.
// What e points to stays as it is.
func limited(e Event) Event {
	switch {
	case e.Check != nil:
		e.Check = limitedCheck(*e.Check)
	case e.StepEnd != nil:
		end := *e.StepEnd
		end.Reason = Cut(end.Reason, maxReason)
		e.StepEnd = &end
	case e.CaseEnd != nil:
		e.CaseEnd = limitedCaseEnd(*e.CaseEnd)
	}
	return e
}

func limitedCheck(c Check) *Check {
	kept := min(len(c.Rows), maxRows)
	c.RowsLeftOut += len(c.Rows) - kept
	c.Rows = append([]Row{}, c.Rows[:kept]...) // never null, since scripts count on a list
	texts := make([]*string, 0, 3*kept)
	for i := range c.Rows {
		row := &c.Rows[i]
		texts = append(texts, &row.Field, &row.Got, &row.Want)
	}
	shorten(texts)
	return &c
}

func limitedCaseEnd(end CaseEnd) *CaseEnd {
	kept := min(len(end.Findings), maxRows)
	end.FindingsLeftOut += len(end.Findings) - kept
	end.Findings = slices.Clone(end.Findings[:kept])
	var texts []*string
	for i := range end.Findings {
		f := &end.Findings[i]
		texts = append(texts, &f.Field, &f.Got, &f.Want)
	}
	shorten(texts)
	end.Reason, end.Remarks, end.Notes = Cut(end.Reason, maxReason), cutEach(end.Remarks), cutEach(end.Notes)
	return &end
}

// shorten cuts the longest texts until all fit into an event.
func shorten(texts []*string) {
	limit := maxRowText
	for sizeWithin(texts, limit) > maxEventText {
		limit /= 2
	}
	for _, text := range texts {
		*text = Cut(*text, limit)
	}
}

func sizeWithin(texts []*string, limit int) (size int) {
	for _, text := range texts {
		size += min(len(*text), limit)
	}
	return size
}

func cutEach(texts []string) []string {
	texts = slices.Clone(texts)
	for i, text := range texts {
		texts[i] = Cut(text, maxReason)
	}
	return texts
}

// Cut ends a text that is over limit bytes with an ellipsis, between two characters.
func Cut(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "…"
}
