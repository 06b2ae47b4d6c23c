package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
)

func vartai(t *testing.T, wantStatus int, args ...string) string {
	t.Helper()
	var out strings.Builder
	require.Equal(t, wantStatus, run(t.Context(), args, &out, &out), out.String())
	return out.String()
}

func write(t *testing.T, name, content string) {
	require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
}

func TestDemoMessagesPassCheckUntilChanged(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Contains(t, vartai(t, 0, "demo", "sign-in", "--data", "data", "--out", "out"), "firstName: Žydrūnas")
	files, err := filepath.Glob("out/*")
	require.NoError(t, err)
	require.Len(t, files, 8)
	for _, file := range files {
		require.NotContains(t, vartai(t, 0, "check", file, "--config", "data/sandbox.yaml"), "not checked")
	}

	request := "out/01-authenticationRequest.xml"
	require.Contains(t, vartai(t, 0, "check", "--cert", "data/service.crt", request), "signed with RSA and SHA-256")
	require.Contains(t, vartai(t, 0, "check", request), "who signed it was not checked")
	require.Contains(t, vartai(t, 1, "check", request, "--cert", "data/bank.crt"), "key check failed")
	require.Contains(t, vartai(t, 1, "check", "out/03-bank-01.txt", "--cert", "data/service.crt"), "does not verify")

	signed, err := os.ReadFile(request)
	require.NoError(t, err)
	write(t, "changed.xml", string(bytes.Replace(bytes.Replace(signed, []byte("VSID0"), []byte("VSID9"), 1), []byte(">id<"), []byte(">age<"), 1)))
	out := vartai(t, 1, "check", "changed.xml", "--config", "data/sandbox.yaml")
	for _, want := range []string{`/userInformation: "age" is not one of`, "unknown pid", "digest check failed"} {
		require.Contains(t, out, want)
	}

	require.Contains(t, vartai(t, 1, "demo", "sign-in", "--data", "data", "--url", "http://127.0.0.1:9"), "connection refused")
}

func TestAdopt(t *testing.T) {
	t.Chdir(t.TempDir())
	vartai(t, 0, "demo", "sign-in", "--data", "data", "--out", "out")
	request := "out/01-authenticationRequest.xml"
	write(t, "adopted.yaml", vartai(t, 0, "adopt", request, "--cert", "data/service.crt"))
	require.NotContains(t, vartai(t, 0, "check", request, "--config", "adopted.yaml"), "warning")

	require.Contains(t, vartai(t, 1, "adopt", request), "--cert")
	require.Contains(t, vartai(t, 1, "adopt", request, "--cert", "data/bank.crt"), request+": the certificate does not verify the request")
	require.Contains(t, vartai(t, 1, "adopt", request, "--cert", request), "not a certificate")
	require.Contains(t, vartai(t, 1, "adopt", "absent.xml", "--cert", "data/service.crt"), "no such file")
}

func TestDemoRestore(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Contains(t, vartai(t, 0, "demo", "openid"), "personal_code: "+sandbox.People[0].PersonalCode)
	require.Contains(t, vartai(t, 0, "demo", "restore", "--out", "out"), "customData: case 2026/17")
	vartai(t, 0, "check", "out/02-postback.txt")
}

func TestDemoProvide(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Contains(t, vartai(t, 0, "demo", "provide", "--out", "out"), "the same as she saw")
	for _, file := range []string{"02-request.xml", "04-preview-error.xml", "06-second-request.xml", "08-response.xml"} {
		require.Contains(t, vartai(t, 0, "check", "out/"+file), "evidence ")
	}
	require.FileExists(t, "out/09-evidence.pdf")
}

func TestKeygenMakesAConfigThatChecks(t *testing.T) {
	t.Chdir(t.TempDir())
	keys := vartai(t, 0, "keygen", "--out", "keys")
	write(t, "config.yaml", "public_url: https://vartai.example\n"+keys)
	require.Equal(t, "The config is sound.\n", vartai(t, 0, "check", "config.yaml"))
	require.Contains(t, vartai(t, 1, "keygen", "--out", "keys"), "exists and was left as it is")

	require.NoError(t, os.Remove("keys/vartai.key"))
	require.Contains(t, vartai(t, 0, "check", "config.yaml"), "keys/vartai.key was not checked")

	write(t, "added.yaml", "services: [{pid: P, name: {lt: P}, certificates: [keys/vartai.crt], postback_url: 'http://localhost/'}]")
	vartai(t, 0, "check", "added.yaml")
	require.Contains(t, vartai(t, 1, "check", "added.yaml", "--strict"), "added.yaml:1: services[0].postback_url: must be https")
}

func TestMigrate(t *testing.T) {
	t.Setenv("VARTAI_DATABASE_URL", "")
	require.Contains(t, vartai(t, 1, "migrate"), "give --database")
	t.Setenv("VARTAI_DATABASE_URL", "sqlite:"+filepath.Join(t.TempDir(), "db")+"\n")
	require.Contains(t, vartai(t, 0, "migrate"), "applied 00001")
	require.NotContains(t, vartai(t, 0, "migrate"), "applied")
	require.NotContains(t, vartai(t, 1, "migrate", "--database", "postgres://u:secret%zz@127.0.0.1:9/"), "secret")
}

func TestUsage(t *testing.T) {
	require.Contains(t, vartai(t, 2), "Usage:")
	require.Contains(t, vartai(t, 2, "frobnicate"), "is not a command")
	require.Contains(t, vartai(t, 2, "check"), "FILE is missing")
	require.Contains(t, vartai(t, 0, "dev", "--help"), "--listen ADDRESS")
	require.Contains(t, vartai(t, 1, "demo", "dance"), "sign-in")
	require.Contains(t, vartai(t, 0, "version"), "vartai ")
}
