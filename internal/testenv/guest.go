package testenv

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// GuestRoot is the variable that asks for the tests that run in QEMU. It names a folder into which Debian's amd64
// packages linux-image-VERSION-amd64 and busybox-static were unpacked with dpkg-deb -x.
const GuestRoot = "QEMU_GUEST_ROOT"

// The kernel loads modules on demand, as on a lab's machine. /out leaves as a tar stream on the second serial port.
const guestInit = `#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin HOME=/tmp
mkdir -p /proc /sys /dev /tmp /out /sbin
ln -s /bin/busybox /sbin/modprobe
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
mkdir /dev/pts
mount -t devpts devpts /dev/pts
depmod
ip link set lo up
uname -sr
sh -e /script
echo $? > /out/status
stty -F /dev/ttyS1 raw
tar c -C /out . > /dev/ttyS1
poweroff -f
`

// Guest is an emulated machine with Debian's kernel and no network card, for what the host's kernel lacks.
type Guest struct {
	t                testing.TB
	root, qemu, tree string
}

// NewGuest skips the test unless GuestRoot is set.
func NewGuest(t testing.TB) *Guest {
	t.Helper()
	root := os.Getenv(GuestRoot)
	if root == "" {
		t.Skipf("set %s to run this test in QEMU", GuestRoot)
	}
	t.Setenv(Required, "1") // it was asked for, so it must not skip
	Program(t, "cpio", "cpio")
	g := &Guest{t, root, Program(t, "qemu-system-x86_64", "qemu-system-x86"), t.TempDir()}
	g.host(root, "sh", "-ec", `mkdir "$0/bin"
		[ -d lib/modules ] || cd usr
		cp bin/busybox "$0/bin"
		find lib/modules -path '*/kernel/crypto/*' -o -path '*/kernel/lib/*' -o -path '*/net/xfrm/*' -o -name 'esp[46].ko*' -o -name 'veth.ko*' | cpio -pd "$0"`, g.tree)
	return g
}

func (g *Guest) host(dir, program string, args ...string) {
	g.t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH=amd64")
	if out, err := cmd.CombinedOutput(); err != nil {
		g.t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
}

// Build puts a command of the project on the guest's PATH.
func (g *Guest) Build(name, pkg string) {
	g.t.Helper()
	g.host(Root(), "go", "build", "-o", filepath.Join(g.tree, "bin", name), pkg)
}

// BuildTests does the same for the tests of a package.
func (g *Guest) BuildTests(name, pkg string) {
	g.t.Helper()
	g.host(Root(), "go", "test", "-c", "-o", filepath.Join(g.tree, "bin", name), pkg)
}

// Run boots the guest and runs a shell script as root; every command of it must succeed.
// It returns what was printed, and a folder with what the script left in /out.
func (g *Guest) Run(script string) (console, out string) {
	t := g.t
	t.Helper()
	kernels, _ := filepath.Glob(filepath.Join(g.root, "boot", "vmlinuz-*"))
	if len(kernels) != 1 {
		t.Fatalf("%s holds %d kernels, not one", filepath.Join(g.root, "boot"), len(kernels))
	}
	Check(t, os.WriteFile(filepath.Join(g.tree, "init"), []byte(guestInit), 0o700))
	Check(t, os.WriteFile(filepath.Join(g.tree, "script"), []byte(script), 0o600))
	work, out := t.TempDir(), t.TempDir()
	initrd, archive := filepath.Join(work, "initrd"), filepath.Join(work, "out.tar")
	g.host(g.tree, "sh", "-ec", `find . | cpio -o -H newc -R 0:0 > "$0"`, initrd)

	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	printed, err := exec.CommandContext(ctx, g.qemu, "-nodefaults", "-display", "none", "-no-reboot", "-m", "1024",
		"-kernel", kernels[0], "-initrd", initrd, "-append", "console=ttyS0 quiet panic=-1 cryptomgr.notests",
		"-serial", "stdio", "-serial", "file:"+archive).CombinedOutput()
	console = strings.ReplaceAll(string(printed), "\r", "")
	t.Log(console)
	Check(t, err)
	g.host(out, "tar", "xf", archive)
	status, err := os.ReadFile(filepath.Join(out, "status"))
	Check(t, err)
	if status = bytes.TrimSpace(status); string(status) != "0" {
		t.Fatalf("the guest's script ended with status %s", status)
	}
	return console, out
}
