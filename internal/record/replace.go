package record

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
)

// Replace puts what write gives in the place of a file, in one move: a kill, a power cut or a full
// disk leaves the old file or the new one.
func Replace(name string, write func(io.Writer) error) error {
	file, err := os.Create(name + ".new")
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 64<<10)
	if err = cmp.Or(write(out), out.Flush(), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), name)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

// ReplaceWith is Replace for a small file, whose name must reach the disk too.
func ReplaceWith(name string, data []byte) error {
	defer syncFolder(filepath.Dir(name))
	return Replace(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// syncFolder does nothing on Windows, whose file system logs names by itself.
func syncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}
