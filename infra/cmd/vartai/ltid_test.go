package main

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func TestLTIDFromANewLicenceToItsDates(t *testing.T) {
	for binding, format := range map[string]string{"rest": "pkcs1-der", "soap": "spki-pem"} {
		p := rig.Start(t, rig.Options{})
		t.Chdir(t.TempDir())
		write(t, "ours.key", string(rig.Pair("service").Key))
		section := fmt.Sprintf("lt_id:\n  url: %s\n  binding: %s\n  license: %s\n  key: ours.key\n  issuers: [%q]\n",
			map[string]string{"rest": p.LTID.RESTURL, "soap": p.LTID.SOAPURL}[binding], binding, p.LTID.NewLicense, p.LTID.Issuer.Certificate)
		write(t, "c.yaml", section)
		require.Contains(t, vartai(t, 1, "ltid", "test", "--config", "c.yaml"), "vartai ltid init")

		write(t, "theirs.pem", vartai(t, 0, "ltid", "init", "--config", "c.yaml", "--key-format", format))
		write(t, "c.yaml", section+"  service_keys: [theirs.pem]\n")
		require.Contains(t, vartai(t, 0, "ltid", "test", "--config", "c.yaml"), "LT ID is running")
		require.Regexp(t, `^from: \d{4}-01-01T00:00:00\+02:00\ntill: \d{4}-`, vartai(t, 0, "ltid", "dates", "--config", "c.yaml"))
		require.Contains(t, vartai(t, 0, "ltid", "certificate", "--config", "c.yaml", "--person", p.People[1].PersonalCode), "Ūla Bandymaitė")
		require.Contains(t, vartai(t, 1, "ltid", "init", "--config", "c.yaml"), "LICENSE_ALREADY_INITIALIZED")
	}
}

func TestLTIDNeedsHTTPSBeyondThisMachine(t *testing.T) {
	for address, want := range map[string]bool{
		"https://ltid.example/api": true, "http://localhost:8080": true, "http://[::1]/": true,
		"http://ltid.example/api": false, "http://127.0.0.1.example/": false,
	} {
		require.Equal(t, want, confidential(address), address)
	}
}

func TestLTIDSign(t *testing.T) {
	p := rig.Start(t, rig.Options{})
	t.Chdir(t.TempDir())
	write(t, "a.txt", "first")
	write(t, "b.txt", "second")
	common := []string{"ltid", "sign", "--config", filepath.Join(filepath.Dir(p.LTID.Licensee.Key), "sandbox.yaml")}

	// sign answers on the device once the command has shown its control code.
	sign := func(wantStatus int, decision, answer string, args ...string) string {
		printed, out := io.Pipe()
		defer printed.Close()
		status := make(chan int, 1)
		go func() { status <- run(t.Context(), append(common, args...), out, out); out.Close() }()
		lines := bufio.NewReader(printed)
		first, _ := lines.ReadString('\n')
		require.Regexp(t, `^Control code \d{4}`, first)
		device := p.Browser().Open(p.LTID.DeviceURL)
		require.Contains(t, device.Text(), "Kontrolinis kodas: "+first[13:17])
		form := device.Form("decision", decision)
		form.Fields.Set("answer", answer)
		device.Submit(form)
		rest, _ := io.ReadAll(lines)
		require.Equal(t, wantStatus, <-status, "%s", rest)
		return string(rest)
	}

	holder, withRSA := p.People[0].PersonalCode, p.People[len(p.People)-1].PersonalCode
	sign(0, "confirm", "", "--person", withRSA, "--hash", "SHA512", "--out", "signed", "a.txt", "b.txt")
	for _, name := range []string{"a.txt", "b.txt"} {
		signer, err := keys.ParsePinned(rig.Read(t, "signed/"+name+".crt"))
		require.NoError(t, err)
		require.NoError(t, ltid.SHA512.Verify(signer.Key, rig.Read(t, name), rig.Read(t, "signed/"+name+".sig")))
	}
	seal := []string{"--person", holder, "--company", p.LTID.SealCompany, "a.txt", "b.txt"}
	require.Contains(t, sign(0, "confirm", "no-certificate", append(seal, "--out", "sealed")...), "UAB Išgalvotas spaudas")

	require.Contains(t, sign(1, "decline", "", seal...), "status Canceled")
	require.Contains(t, sign(1, "confirm", "other-data", seal...), "does not verify")
	require.Contains(t, sign(1, "confirm", "other-person", seal...), "not that company's")
	require.Contains(t, sign(1, "confirm", "other-person", "--person", holder, "a.txt"), "not that person's")
	require.Contains(t, sign(1, "confirm", "revoked", seal...), "revoked")
	require.NoFileExists(t, "a.txt.sig")

	for want, args := range map[string][]string{
		"--person":                      {"a.txt"},
		"at least one file":             {"--person", holder},
		"two files are called":          {"--person", holder, "a.txt", "./a.txt"},
		"exists and was left as it is":  {"--person", holder, "--out", "signed", "a.txt"},
		"is not one of":                 {"--person", holder, "--hash", "MD5", "a.txt"},
		"the person has no certificate": {"--person", rig.NewPersonalCode(), "a.txt"},
	} {
		require.Contains(t, vartai(t, 1, append(common, args...)...), want)
	}
}
