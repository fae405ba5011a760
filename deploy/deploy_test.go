package deploy_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/coppice/coppice/pkg/cluster"
)

// settings are a file from env.sh, as `make cluster` makes one.
type settings struct{ path, text string }

func newSettings(t *testing.T, natsPort, httpPort int) settings {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh to run env.sh")
	}
	text, err := exec.Command("sh", "env.sh", strconv.Itoa(natsPort), strconv.Itoa(httpPort)).Output()
	if err != nil {
		t.Fatal(err)
	}
	s := settings{filepath.Join(t.TempDir(), "env"), string(text)}
	if err := os.WriteFile(s.path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s settings) password(role string) string {
	return regexp.MustCompile(`(?m)^COPPICE_` + role + `_PASSWORD=(\w+)$`).FindStringSubmatch(s.text)[1]
}

func TestPasswordsAreNewEachTime(t *testing.T) {
	var seen []string
	for range 2 {
		s := newSettings(t, 4222, 8080)
		for _, role := range []string{"ADMIN", "WORKER", "PAGE"} {
			password := s.password(role)
			if len(password) < 32 || slices.Contains(seen, password) {
				t.Errorf("the %s password %q is short or repeated", role, password)
			}
			seen = append(seen, password)
		}
	}
}

func TestBrokerConfiguration(t *testing.T) {
	s := newSettings(t, 4222, 8080)
	t.Setenv("COPPICE_ADMIN_PASSWORD", s.password("ADMIN"))
	t.Setenv("COPPICE_WORKER_PASSWORD", s.password("WORKER"))
	options, err := server.ProcessConfigFile("nats.conf")
	if err != nil {
		t.Fatal(err)
	}
	if !options.JetStream || !options.SyncAlways || options.HTTPHost != "127.0.0.1" {
		t.Errorf("JetStream %v, sync always %v, monitoring on %q", options.JetStream, options.SyncAlways, options.HTTPHost)
	}
	publish, subscribe := cluster.WorkerPermissions()
	want := []*server.User{
		{Username: "admin", Password: s.password("ADMIN")},
		{Username: "worker", Password: s.password("WORKER"), Permissions: &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: publish},
			Subscribe: &server.SubjectPermission{Allow: subscribe},
		}},
	}
	if diff := cmp.Diff(want, options.Users); diff != "" {
		t.Errorf("the users in nats.conf are out of step with cluster.WorkerPermissions (-want +got):\n%s", diff)
	}
}

func TestBrokerHasNoDefaultPassword(t *testing.T) {
	for _, missing := range []string{"COPPICE_ADMIN_PASSWORD", "COPPICE_WORKER_PASSWORD"} {
		t.Setenv("COPPICE_ADMIN_PASSWORD", "one")
		t.Setenv("COPPICE_WORKER_PASSWORD", "two")
		if err := os.Unsetenv(missing); err != nil {
			t.Fatal(err)
		}
		if _, err := server.ProcessConfigFile("nats.conf"); err == nil {
			t.Errorf("nats.conf is accepted without %s", missing)
		}
	}
}
