package bench

import (
	"cmp"
	"fmt"
	"io"

	"mcxbench/internal/engine"
	"mcxbench/internal/record"
	"mcxbench/internal/record/capture"
	"mcxbench/internal/record/console"
	"mcxbench/internal/record/influx"
	"mcxbench/internal/record/result"
)

// outputs are the sinks of a run.
type outputs struct {
	dir     string
	console *console.Console
	journal *record.Journal
	capture *capture.Writer
	result  result.Result
	influx  *influx.Sender
	record  *record.Recorder
}

func openOutputs(rig *engine.Rig, options Options) (out *outputs, err error) {
	out = &outputs{dir: options.Dir, console: console.New(cmp.Or(options.Console, io.Discard), rig.Clock)}
	var sinks []record.Sink
	if out.dir != "" {
		if out.journal, err = record.CreateJournal(out.dir); err != nil {
			return nil, err
		}
		if out.capture, err = capture.Create(out.dir); err != nil {
			return nil, cmp.Or(err, out.journal.Close())
		}
		sinks = append(sinks, out.journal, out.capture)
	}
	if rig.Settings.Influx.URL != "" {
		out.influx = influx.NewSender(rig.Settings.Influx)
		sinks = append(sinks, &influx.Points{Deliver: out.influx.Send})
	}
	out.record = record.New(rig.Clock, append(sinks, &out.result, out.console)...)
	rig.Record = out.record
	return out, nil
}

func (out *outputs) write() (err error) {
	if out.dir != "" {
		out.record.Paused(func() { err = out.result.Write(out.dir) })
	}
	return err
}

func (out *outputs) close(interrupted bool) error {
	if out.influx != nil {
		if err := out.influx.Close(); err != nil {
			out.record.Warnf("%v", err)
		}
	}
	out.record.Add(record.Event{RunEnd: &record.RunEnd{Interrupted: interrupted}})
	if out.journal == nil {
		return nil
	}
	if err := cmp.Or(out.write(), out.journal.Close(), out.capture.Close()); err != nil {
		return fmt.Errorf("the results in %s are incomplete: %w", out.dir, err)
	}
	return nil
}
