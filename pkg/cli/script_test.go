package cli_test

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/coppice/coppice/pkg/cli"
	"github.com/coppice/coppice/pkg/cli/worker"
	"github.com/coppice/coppice/pkg/problems"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"coordinator": func() { cli.Main(problems.All()...) },
		"worker":      func() { worker.Main(problems.All()...) },
	})
}

func TestScripts(t *testing.T) {
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", filepath.Join(here, "..", "..", "examples"))
			env.Setenv("STORED", filepath.Join(here, "testdata", "stored"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "sorted": sorted, "distinct": distinct,
			"await": await, "certify": certify, "unpack": unpack,
		},
	})
}

// exits STATUS PROGRAM ARG... runs a program, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("got exit status %d, want %s", status, args[0])
	}
}

// sorted FILE WANT checks that a file has the lines of another, in any order.
func sorted(ts *testscript.TestScript, _ bool, args []string) {
	if got, want := sortedLines(ts, args[0]), sortedLines(ts, args[1]); !slices.Equal(got, want) {
		ts.Fatalf("got lines %q, want %q", got, want)
	}
}

// distinct FILE N checks that a file has N lines, and no two alike.
func distinct(ts *testscript.TestScript, _ bool, args []string) {
	lines := sortedLines(ts, args[0])
	if all, different := len(lines), len(slices.Compact(lines)); strconv.Itoa(all) != args[1] || different != all {
		ts.Fatalf("got %d lines, of which %d differ; want %s", all, different, args[1])
	}
}

func sortedLines(ts *testscript.TestScript, name string) []string {
	var r io.Reader = strings.NewReader(ts.ReadFile(name))
	var err error
	switch filepath.Ext(name) {
	case ".gz":
		r, err = gzip.NewReader(r)
	case ".zst":
		r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
	}
	ts.Check(err)
	text, err := io.ReadAll(r)
	ts.Check(err)
	return slices.Sorted(strings.Lines(string(text)))
}
