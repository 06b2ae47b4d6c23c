package adopt_test

import (
	"bytes"
	"crypto"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/infra/adopt"
	"github.com/vartai-gateway/vartai/infra/allconfig"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/soap"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/viisp"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func signed(pid string, r signin.Request) []byte {
	return rig.Signed(viisp.AuthenticationRequest{PID: pid, Request: r}.Element(), "service", crypto.SHA256)
}

func signer() keys.Pinned { return keys.Pinned{Key: &rig.Key("service").PublicKey} }

func load(t *testing.T, entry string) signinconfig.Service {
	c, err := allconfig.Load(config.Addition, rig.Write(t, "entry.yaml", []byte(entry)))
	require.NoError(t, err, entry)
	require.Len(t, c.Services, 1)
	return c.Services[0]
}

func adopted(t *testing.T, pid string, r signin.Request) signinconfig.Service {
	entry, err := adopt.Entry(signed(pid, r), signer(), false)
	require.NoError(t, err)
	return load(t, entry)
}

func TestAnEntryWithholdsNothingInAnyRoleThatItOpens(t *testing.T) {
	items := rapid.SliceOfDistinct(rapid.SampledFrom(slices.Concat(signin.Attributes, signin.Information)), rapid.ID)
	rapid.Check(t, func(rt *rapid.T) {
		r := signin.Request{
			Target:  rapid.SampledFrom(append([]signin.Target{"", ""}, signin.Targets...)).Draw(rt, "target"),
			Subject: items.Draw(rt, "subject"), Proxy: items.Draw(rt, "proxy"),
		}
		if rapid.Bool().Draw(rt, "names providers") {
			r.Means = append(rapid.SliceOf(rapid.SampledFrom(signin.AllMeans)).Draw(rt, "providers"), signin.Bank)
		}
		service := adopted(t, "P", r)
		policy, roles := service.Policy(), 0
		for _, kind := range []signin.RoleKind{signin.Self, signin.ForCompany, signin.AsEmployee, signin.ForChild} {
			role := signin.Role{Kind: kind}
			if !policy.Wants(r, role.Target()) || kind == signin.ForChild && !policy.Children {
				continue
			}
			roles++
			for _, means := range policy.Means {
				for _, w := range policy.Withheld(signin.Ticket{Request: r, Entry: signin.Entry{Identity: &signin.Identity{Means: means}, Role: &role}}) {
					// A role stays closed if the client would not learn who is in it.
					require.Equal(rt, "targets", w.Setting, "%s as %s", w.Item, kind)
					require.NotContains(rt, signin.Attributes, w.Item)
				}
			}
		}
		require.Positive(rt, roles)
		require.Subset(rt, r.Items(), service.CatalogueItems)
	})
}

func TestAnEntryGrantsNoMoreThanIsAskedFor(t *testing.T) {
	s := adopted(t, "P", signin.Request{Means: []signin.Means{signin.Bank, "auth.stork"}, Subject: []signin.Item{"lt-personal-code", "stork-eid", "email"}})
	require.Equal(t, signin.Policy{
		Targets: []signin.Target{signin.Citizen}, Means: []signin.Means{signin.Bank},
		Subject: signin.Modes{"email": "default"}, Proxy: signin.Modes{}, CatalogueItems: []signin.Item{"lt-personal-code", "email"},
		SessionSourceData: true, PostbackURL: "https://replace-this.invalid/",
	}, s.Policy())
	require.True(t, s.Unlisted)

	both := []signin.Item{"lt-personal-code", "lt-company-code", "firstName"}
	require.True(t, adopted(t, "P", signin.Request{Subject: both}).FlatCompanyData)
	require.False(t, adopted(t, "P", signin.Request{Subject: both, Proxy: both}).FlatCompanyData)
}

func TestTheClientsTextStaysText(t *testing.T) {
	for _, text := range []string{"0113", "null", "no", "*a", "a: b # c", `"}] \n '`, "a\nunlisted: false", "ž\u2028\u0085\ufeff😀x", "{{.PID}}"} {
		require.Equal(t, text, adopted(t, text, signin.Request{}).PID)
	}
	const address = `https://a.example/ą b?c=[1]&d='"{e}: # f`
	require.Equal(t, address, adopted(t, "P", signin.Request{PostbackURL: address}).PostbackURL)
}

func TestARequestGivesOneEntryHoweverItWasSaved(t *testing.T) {
	request := signed("P", signin.Request{Subject: []signin.Item{"email"}, PostbackURL: "https://a.example/ąčę", CustomData: new("a\nb")})
	want, err := adopt.Entry(request, signer(), false)
	require.NoError(t, err)
	require.NotContains(t, want, "Warning")
	message, err := soap.Open(request, xmldoc.Options{})
	require.NoError(t, err)
	for _, text := range [][]byte{request, xmldoc.Write(message)} {
		forms := [][]byte{text, append([]byte("\uFEFF"), text...), append(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n")), "\r\n"...)}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			wide, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().Bytes(forms[2])
			require.NoError(t, err)
			forms = append(forms, wide)
		}
		for i, form := range forms {
			got, err := adopt.Entry(form, signer(), false)
			require.NoError(t, err, i)
			require.Equal(t, want, got, i)
		}
	}

	indented := bytes.Replace(request, []byte("<authentication:pid>"), []byte("\n  <authentication:pid>"), 1)
	for step, changed := range map[string][]byte{"digest": indented, "structure": xmldoc.Write(viisp.AuthenticationRequest{PID: "P"}.Element())} {
		got, err := adopt.Entry(changed, signer(), false)
		require.NoError(t, err)
		require.Regexp(t, "^# Warning: .*\n# .*"+step, got)
		require.Equal(t, "P", load(t, got).PID)
	}
}

func TestAStrictEntryLoadsInAnInstallation(t *testing.T) {
	pair := rig.Pair("platform")
	base := rig.Write(t, "base.yaml", []byte(strings.NewReplacer("CRT", rig.Write(t, "a.crt", pair.Certificate), "KEY", rig.Write(t, "a.key", pair.Key)).Replace(
		"public_url: https://vartai.example\nkeys: {signing: [{id: a, certificate: CRT, key: KEY}], sealing: [{id: a, key: sealing.key}]}")))
	request := signed("P", signin.Request{Means: []signin.Means{signin.TestPassword, signin.Bank}, PostbackURL: "http://localhost/back"})
	for _, strict := range []bool{true, false} {
		entry, err := adopt.Entry(request, signer(), strict)
		require.NoError(t, err)
		_, err = allconfig.Load(config.Strict, base, rig.Write(t, "entry.yaml", []byte(entry)))
		require.Equal(t, strict, err == nil, "%v", err)
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	good := signed("P", signin.Request{})
	for cause, request := range map[string][]byte{
		"the file is empty":              []byte("\uFEFF\r\n"),
		"not well-formed":                good[:len(good)-5],
		"expected authenticationRequest": rig.Signed(viisp.DataRequest{PID: "P", Ticket: "t"}.Element(), "service", crypto.SHA256),
		`"age" is not one of`:            signed("P", signin.Request{Subject: []signin.Item{"age"}}),
		"pid is empty":                   signed(" ", signin.Request{}),
		"postbackUrl":                    signed("P", signin.Request{PostbackURL: "/back"}),
		"nobody could sign in":           signed("P", signin.Request{Means: []signin.Means{"auth.stork"}}),
		"certificate does not verify":    rig.Signed(viisp.AuthenticationRequest{PID: "P"}.Element(), "other", crypto.SHA256),
	} {
		_, err := adopt.Entry(request, signer(), false)
		require.ErrorContains(t, err, cause)
	}
}
