package lock

import (
	"cmp"
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

const noFollow = 0

// folder is the same for every user, which TEMP is not.
func folder() string { return cmp.Or(os.Getenv("ProgramData"), os.TempDir()) }

// farByte is beyond any content, since Windows keeps readers out of what is locked.
func farByte() *windows.Overlapped { return &windows.Overlapped{OffsetHigh: 1 << 30} }

// File locks an open file until Close, or returns ErrHeld. Others can still read it.
func File(f *os.File) error {
	err := windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, farByte())
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrHeld
	}
	return err
}

// Close unlocks first, since Windows may take its time over a lock that is left.
func Close(f *os.File) error {
	_ = windows.UnlockFileEx(windows.Handle(f.Fd()), 0, 1, 0, farByte())
	return f.Close()
}
