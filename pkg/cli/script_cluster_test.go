package cli_test

import (
	"archive/zip"
	"crypto/x509"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"regexp"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// await FILE PATTERN [NAME] waits until a file matches, and sets NAME to the match.
func await(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[1])
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		text, _ := os.ReadFile(ts.MkAbs(args[0])) // it may be yet to come
		if match := pattern.Find(text); match != nil {
			if len(args) > 2 {
				ts.Setenv(args[2], string(match))
			}
			return
		}
		if time.Now().After(deadline) {
			ts.Fatalf("waited in vain for %s in %q", pattern, text)
		}
	}
}

// certify CERT KEY writes a self-signed certificate for 127.0.0.1, and its key.
func certify(ts *testscript.TestScript, _ bool, args []string) {
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	ts.Check(err)
	for i, block := range []*pem.Block{{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}, {Type: "PRIVATE KEY", Bytes: key}} {
		ts.Check(os.WriteFile(ts.MkAbs(args[i]), pem.EncodeToMemory(block), 0o600))
	}
}

// unpack ZIP extracts an archive into the script's folder.
func unpack(ts *testscript.TestScript, _ bool, args []string) {
	archive, err := zip.OpenReader(args[0])
	ts.Check(err)
	defer archive.Close()
	ts.Check(os.CopyFS(ts.MkAbs("."), archive))
}
