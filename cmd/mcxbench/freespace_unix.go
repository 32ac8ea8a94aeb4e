//go:build unix

package main

import "golang.org/x/sys/unix"

// freeSpace is the bytes that a user may still write to the disk of a folder.
func freeSpace(dir string) (uint64, error) {
	var disk unix.Statfs_t
	err := unix.Statfs(dir, &disk)
	return disk.Bavail * uint64(disk.Bsize), err
}
