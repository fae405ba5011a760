package broker

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice/coppice/pkg/cluster"
)

func start(t *testing.T, options Options) *Broker {
	t.Helper()
	b, err := Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Close() })
	return b
}

func TestListeningBeyondLoopbackNeedsCredentials(t *testing.T) {
	token := Credentials{Token: "t"}
	for _, c := range []struct {
		options Options
		allowed bool
	}{
		{Options{Listen: "4222"}, true},
		{Options{Listen: "[::1]:4222"}, true},
		{Options{Listen: ":4222"}, false},
		{Options{Listen: "0.0.0.0:4222"}, false},
		{Options{Listen: "broker.example:4222"}, false},
		{Options{Listen: ":4222", Worker: token}, false},
		{Options{Listen: ":4222", Full: token}, true},
		{Options{Listen: ":4222", Insecure: true}, true},
		{Options{Listen: "localhost"}, false},
	} {
		if _, err := c.options.settings(); (err == nil) != c.allowed {
			t.Errorf("%+v: error %v", c.options, err)
		}
	}
}

func TestABusyPortIsAnError(t *testing.T) {
	taken := strings.TrimPrefix(start(t, Options{Listen: "0"}).URL(), "nats://")
	if _, err := Start(Options{Listen: taken}); err == nil || !strings.Contains(err.Error(), taken) {
		t.Errorf("got error %v, want one that names %s", err, taken)
	}
}

func TestAFolderIsLockedButCanBeVisited(t *testing.T) {
	dir := t.TempDir()
	start(t, Options{Dir: dir})
	if _, err := Start(Options{Dir: dir}); !errors.Is(err, ErrLocked) {
		t.Errorf("a second broker got error %v", err)
	}
	conn, err := cluster.Connect(t.Context(), cluster.Options{Dial: func() (net.Conn, error) { return DialFolder(dir) }, Patience: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, err := conn.Find(t.Context(), "a"); !errors.Is(err, cluster.ErrNoJob) {
		t.Errorf("got error %v through the door, want ErrNoJob", err)
	}
}

func TestAFolderOfALaterFormatIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, formatFile), []byte("2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Start(Options{Dir: dir}); err == nil || !strings.Contains(err.Error(), `format version "2"`) {
		t.Errorf("got error %v", err)
	}
}

func TestATemporaryStoreIsDeleted(t *testing.T) {
	b := start(t, Options{})
	if err := b.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(b.folder.path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the store is still there: %v", err)
	}
}
