//go:build containers

package deploy_test

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

// A project is compose.yaml under a name, ports and image tags of its own.
type project struct {
	t        *testing.T
	name     string
	settings settings
	page     string   // its URL
	compose  []string // the command
	environ  []string
}

func startProject(t *testing.T) *project {
	natsPort, httpPort := freePorts(t)
	p := &project{
		t: t, name: "coppicetest" + strings.ToLower(rand.Text()[:8]),
		settings: newSettings(t, natsPort, httpPort), page: fmt.Sprintf("http://127.0.0.1:%d", httpPort),
	}
	p.compose = append(strings.Fields(cmp.Or(os.Getenv("COMPOSE"), "docker compose")), "-p", p.name, "--env-file", p.settings.path, "-f", "compose.yaml")
	// The caller's variables may name a cluster that is in use.
	p.environ = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "COPPICE_") })
	p.environ = append(p.environ, "COPPICE_TAG="+p.name, "COPPICE_TARGET=1s", "COMPOSE_HTTP_TIMEOUT=300")
	t.Cleanup(func() {
		if t.Failed() {
			logs, _ := p.command(p.composing("logs", "--no-color", "--tail", "40")...).CombinedOutput()
			t.Logf("%s", logs)
		}
		p.run(p.composing("down", "--volumes", "--rmi", "all", "--timeout", "5")...)
	})
	p.run(p.composing("build")...)
	p.run(p.composing("up", "-d", "--scale", "worker=1")...)
	p.awaitFleet(1)
	return p
}

func freePorts(t *testing.T) (first, second int) {
	var ports [2]int
	for i := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports[0], ports[1]
}

func (p *project) composing(args ...string) []string { return slices.Concat(p.compose, args) }

func (p *project) scaling(size string) []string {
	return p.composing("up", "-d", "--no-recreate", "--no-deps", "--scale", "worker="+size, "worker")
}

// coordinator is the program on the host, told of the cluster as the docs say.
func (p *project) coordinator(args ...string) []string {
	return append([]string{"sh", "-c", `. "$0" && exec ../bin/coordinator "$@"`, p.settings.path}, args...)
}

func (p *project) command(words ...string) *exec.Cmd {
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = p.environ
	return cmd
}

// run returns a command's output.
func (p *project) run(words ...string) string {
	p.t.Helper()
	var complaints strings.Builder
	cmd := p.command(words...)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		p.t.Fatalf("%q: %v\n%s%s", words, err, output, &complaints)
	}
	return strings.TrimSpace(string(output))
}

// containers returns the ids of a service's running containers.
func (p *project) containers(service string) []string {
	return strings.Fields(p.run("docker", "ps", "--quiet",
		"--filter", "label=com.docker.compose.project="+p.name, "--filter", "label=com.docker.compose.service="+service))
}

type status struct {
	Fleet   int
	Jobs    []jobStatus
	Workers []workerStatus
}

type jobStatus struct {
	Job, State, Reason, Count string
	CPUSeconds                float64 `json:"cpu_seconds"`
}

type workerStatus struct{ Name, Job string }

func (s status) job(id string) jobStatus {
	if i := slices.IndexFunc(s.Jobs, func(j jobStatus) bool { return j.Job == id }); i >= 0 {
		return s.Jobs[i]
	}
	return jobStatus{}
}

func (p *project) status() (s status, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.page+"/status", nil)
	if err != nil {
		return s, err
	}
	request.Header.Set("Authorization", "Bearer "+p.settings.password("PAGE"))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return s, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return s, fmt.Errorf("the status page answers %s", response.Status)
	}
	err = json.NewDecoder(response.Body).Decode(&s)
	return s, err
}

// patience ends a test that hangs. Nothing is expected to come near it.
const patience = 5 * time.Minute

// await returns the first status that meets a condition.
func (p *project) await(what string, met func(status) bool) status {
	p.t.Helper()
	for began := time.Now(); ; time.Sleep(250 * time.Millisecond) {
		s, err := p.status()
		if err == nil && met(s) {
			return s
		}
		if time.Since(began) > patience {
			p.t.Fatalf("waited in vain for %s: %+v, %v", what, s, err)
		}
	}
}

func (p *project) awaitFleet(size int) {
	p.t.Helper()
	p.await(fmt.Sprint(size, " workers"), func(s status) bool { return s.Fleet == size && len(p.containers("worker")) == size })
}
