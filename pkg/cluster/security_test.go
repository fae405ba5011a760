package cluster_test

import (
	"crypto/tls"
	"crypto/x509"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/coppice/coppice/pkg/cluster"
	"github.com/coppice/coppice/pkg/cluster/broker"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

func (r *rig) expectRefusal(options cluster.Options, want string) {
	r.Helper()
	options.URL, options.Patience = r.url, time.Minute
	conn, err := cluster.Connect(r.ctx, options)
	if err == nil {
		conn.Close()
		r.Fatal("the broker let us in")
	}
	r.expectText(err.Error(), "cannot connect", want)
}

func TestAWorkersTokenCanWorkAndNothingElse(t *testing.T) {
	r := newRig(t, func(o *broker.Options) { o.Full.Token, o.Worker.Token = "all", "work" })
	r.expectRefusal(cluster.Options{}, "uthorization")
	r.expectRefusal(cluster.Options{Token: "guess"}, "uthorization")
	r.coordinator()
	r.worker()
	run := r.submit(specOf(10, rs.List))
	r.list(run, 10)()
	for _, options := range []cluster.Options{{Token: "work"}, {Token: "all", Worker: true}} {
		r.expectError(r.connect(options).Forget(r.ctx, run.Job), nats.ErrPermissionViolation)
	}
	r.list(run, 10)()
}

// keyFiles writes a new key as a bare seed, and as NATS credentials.
func keyFiles(r *rig) (seedFile, credsFile string) {
	key, err := nkeys.CreateUser()
	r.ok(err)
	seed, err := key.Seed()
	r.ok(err)
	seedFile, credsFile = filepath.Join(r.TempDir(), "user.nk"), filepath.Join(r.TempDir(), "user.creds")
	creds := "-----BEGIN NATS USER JWT-----\na.b.c\n------END NATS USER JWT------\n\n" +
		"-----BEGIN USER NKEY SEED-----\n" + string(seed) + "\n------END USER NKEY SEED------\n"
	r.ok(os.WriteFile(seedFile, seed, 0o600))
	r.ok(os.WriteFile(credsFile, []byte(creds), 0o600))
	return seedFile, credsFile
}

func TestACredentialsFileAdmitsItsKeyAlone(t *testing.T) {
	r := bareRig(t)
	seed, creds := keyFiles(r)
	otherSeed, otherCreds := keyFiles(r)
	r.options = broker.Options{Listen: "0", Full: broker.Credentials{CredsFile: creds}}
	r.startBroker()
	t.Cleanup(func() { r.ok(r.broker.Close()) })
	for _, file := range []string{seed, creds} {
		r.client = r.connect(cluster.Options{CredsFile: file})
		r.submit(specOf(3, rs.Count))
	}
	for _, file := range []string{otherSeed, otherCreds, ""} {
		r.expectRefusal(cluster.Options{CredsFile: file}, "uthorization")
	}
}

func TestTLSIsVerified(t *testing.T) {
	r := bareRig(t)
	donor := httptest.NewTLSServer(nil) // for its certificate, which names 127.0.0.1
	donor.Close()
	trusted := x509.NewCertPool()
	trusted.AddCert(donor.Certificate())
	r.options = broker.Options{Listen: "0", TLS: &tls.Config{Certificates: donor.TLS.Certificates}}
	r.startBroker()
	t.Cleanup(func() { r.ok(r.broker.Close()) })
	r.expectRefusal(cluster.Options{}, "certificate")
	r.client = r.connect(cluster.Options{TLS: &tls.Config{RootCAs: trusted}})
	r.submit(specOf(3, rs.Count))
	inside := r.connect(cluster.Options{Dial: r.broker.Dial})
	_, err := inside.Find(r.ctx, specOf(3, rs.Count).ID()[:4])
	r.ok(err)
}

func TestSecretsAreRedacted(t *testing.T) {
	for text, want := range map[string]string{
		"nats://host:4222":                  "nats://host:4222",
		"nats://me:p@ss@host":               "nats://***@host",
		"token@a,tls://u:p/q@b":             "***@a,tls://***@b",
		`parse "nats://u:%zz@h": bad input`: `parse "nats://***@h": bad input`,
	} {
		if got := cluster.Redact(text); got != want {
			t.Errorf("Redact(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestNoPartOfAMalformedURLsSecretIsShown(t *testing.T) {
	for _, url := range []string{
		"nats://me:SECRET/x@host", "nats://me:SECRET,x@host", "nats://me:SECRET#x@host",
		"nats://me:SECRET x@host", `me:SECRET"x@host`, "nats://SECRET/x@host",
	} {
		if err := cluster.CheckURL(url); err == nil || strings.Contains(err.Error(), "SECRET") {
			t.Errorf("%s gives %v", url, err)
		}
	}
	if err := cluster.CheckURL("me:p%2F@ss@a:1, tls://[::1]:2/,b,"); err != nil {
		t.Errorf("well-formed URLs give %v", err)
	}
}
