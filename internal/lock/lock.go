// Package lock keeps two processes of one PC off the same thing. The system frees a lock when its
// process ends, however that happens.
package lock

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"time"
)

// ErrHeld means that another has the lock.
var ErrHeld = errors.New("in use")

const maxHolder = 1024

// Take locks a name, such as that of a device. purpose tells others what for.
func Take(name, purpose string) (release func(), err error) {
	sum := sha256.Sum256([]byte(name))
	file, err := open(filepath.Join(folder(), fmt.Sprintf("mcxbench-%x.lock", sum[:12])))
	if err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	}
	if err := File(file); err != nil {
		holder, _ := io.ReadAll(io.LimitReader(file, maxHolder))
		_ = file.Close()
		if errors.Is(err, ErrHeld) {
			return nil, fmt.Errorf("%s is %w by %s", name, err, cmp.Or(strings.TrimSpace(string(holder)), "another mcxbench"))
		}
		return nil, fmt.Errorf("cannot lock %s: %w", name, err)
	}
	who := "a user"
	if u, err := user.Current(); err == nil {
		who = u.Username
	}
	_ = file.Truncate(0) // the lock holds without its text
	_, _ = fmt.Fprintf(file, "%s, process %d, since %s: %s\n", who, os.Getpid(), time.Now().Format(time.DateTime), purpose)
	// The file stays: removing it would let two processes lock two files of one name.
	return func() { _ = Close(file) }, nil
}

// open shares the file among users. Linux refuses O_CREATE on another's file in /tmp.
func open(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		_ = file.Chmod(0o666)
	}
	if errors.Is(err, fs.ErrExist) {
		if file, err = os.OpenFile(path, os.O_RDWR|noFollow, 0); errors.Is(err, fs.ErrPermission) {
			return os.OpenFile(path, os.O_RDONLY|noFollow, 0)
		}
	}
	return file, err
}
