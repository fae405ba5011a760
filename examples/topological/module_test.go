package topological_test

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// In breakfast.edges all else comes before eating. Four steps make coffee in 2 orders,
// and six make the plate in C(5,2) = 10, and the two interleave in C(10,4) = 210 ways.
const breakfastOrders = "4200"

func TestAsAModuleOfItsOwn(t *testing.T) {
	if testing.Short() {
		t.Skip("it links two programs")
	}
	bin := buildElsewhere(t)
	coordinator := func(args ...string) *exec.Cmd {
		return exec.CommandContext(t.Context(), filepath.Join(bin, "coordinator"), append(args, "topological", "breakfast.edges")...)
	}
	state := t.TempDir()
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"count"}, breakfastOrders + "\n"},
		{[]string{"count", "--state", state}, breakfastOrders + "\n"},
		{[]string{"estimate"}, "exactly " + breakfastOrders},
		{[]string{"list", "--limit", "1"}, " eat\n"},
		{[]string{"draw"}, " -> "},
	} {
		if out, err := coordinator(c.args...).CombinedOutput(); err != nil || !strings.Contains(string(out), c.want) {
			t.Errorf("%v: got %q and error %v, want %q", c.args, out, err, c.want)
		}
	}

	// With no threads of its own, only the worker can have counted.
	job := coordinator("count", "--listen", "127.0.0.1:0", "--threads", "0", "--timeout", "2m")
	var count bytes.Buffer
	job.Stdout = &count
	notices, err := job.StderrPipe()
	check(t, err)
	check(t, job.Start())
	worker := exec.CommandContext(t.Context(), filepath.Join(bin, "worker"), "--nats", brokerURL(t, notices))
	check(t, worker.Start())
	defer func() {
		_ = worker.Process.Kill() // it may have ended with its broker
		_ = worker.Wait()
	}()
	said, _ := io.ReadAll(notices)
	if err := job.Wait(); err != nil || count.String() != breakfastOrders+"\n" {
		t.Errorf("on a worker: got %q and error %v, want %s\n%s", count.String(), err, breakfastOrders, said)
	}
}

// buildElsewhere copies the example to a module outside this one, where it can import
// nothing internal, and returns the folder of its programs.
func buildElsewhere(t *testing.T) string {
	const coppice, own = "github.com/coppice/coppice", "example.com/orders"
	module := t.TempDir()
	copyFile := func(from, to string, edit *strings.Replacer) {
		text, err := os.ReadFile(from)
		check(t, err)
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(module, to)), 0o777))
		check(t, os.WriteFile(filepath.Join(module, to), []byte(edit.Replace(string(text))), 0o666))
	}
	for _, file := range []string{"topological.go", "definition.go", "coordinator/main.go", "worker/main.go"} {
		copyFile(file, file, strings.NewReplacer(coppice+"/examples/topological", own))
	}
	// With the same requirements, it builds from the module cache alone.
	copyFile("../../go.mod", "go.mod", strings.NewReplacer("module "+coppice, "module "+own))
	copyFile("../../go.sum", "go.sum", strings.NewReplacer())
	checkout, err := filepath.Abs("../..")
	check(t, err)
	bin := t.TempDir()
	for _, args := range [][]string{
		{"mod", "edit", "-require", coppice + "@v0.0.0", "-replace", coppice + "=" + checkout},
		{"build", "-ldflags=-w", "-o", bin, "./coordinator", "./worker"},
	} {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = module, append(os.Environ(), "GOWORK=off")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, out)
		}
	}
	return bin
}

func brokerURL(t *testing.T, notices io.Reader) string {
	pattern := regexp.MustCompile(`nats://127\.0\.0\.1:\d+`)
	for lines := bufio.NewScanner(notices); lines.Scan(); {
		if url := pattern.FindString(lines.Text()); url != "" {
			return url
		}
		t.Log(lines.Text())
	}
	t.Fatal("the coordinator did not say where workers can join")
	return ""
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
