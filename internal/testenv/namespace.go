package testenv

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

// InNamespace reports whether the test has a network of its own. If not, it has run the test again in one.
// The processes have a namespace of their own too, so none outlives the test.
func InNamespace(t *testing.T) bool {
	t.Helper()
	const inside = "IN_OWN_NETWORK"
	if runtime.GOOS != "linux" {
		t.Skip("this test needs a network namespace")
	}
	unshare, ip := Program(t, "unshare", "util-linux"), Program(t, "ip", "iproute2")
	if os.Getenv(inside) != "" {
		Check(t, exec.Command(ip, "link", "set", "lo", "up").Run())
		return true
	}
	apart := func(args ...string) ([]byte, error) {
		cmd := exec.Command(unshare, append([]string{"-rn", "--pid", "--kill-child"}, args...)...)
		cmd.Env = append(os.Environ(), inside+"=1")
		return cmd.CombinedOutput()
	}
	if out, err := apart("true"); err != nil {
		t.Skipf("this test needs a network namespace: %s", out)
	}
	out, _ := apart(os.Args[0], "-test.v", "-test.run", "^"+t.Name()+"$") // its words tell more than its status
	if strings.Contains(string(out), "--- SKIP: "+t.Name()+" ") {
		t.Skip(string(out))
	}
	Contains(t, string(out), "--- PASS: "+t.Name()+" ")
	return false
}
