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
	"github.com/vartai-gateway/vartai/shared/config"
	"github.com/vartai-gateway/vartai/shared/identity"
	"github.com/vartai-gateway/vartai/shared/keys"
	"github.com/vartai-gateway/vartai/shared/wire/soap"
	"github.com/vartai-gateway/vartai/shared/wire/viisp"
	"github.com/vartai-gateway/vartai/shared/wire/xmldoc"
	"github.com/vartai-gateway/vartai/tests/rig"
)

func signed(pid string, r identity.Request) []byte {
	return rig.Signed(viisp.AuthenticationRequest{PID: pid, Request: r}.Element(), "service", crypto.SHA256)
}

func signer() keys.Pinned { return keys.Pinned{Key: &rig.Key("service").PublicKey} }

func load(t *testing.T, entry string) config.Service {
	c, err := config.Load(config.Addition, rig.Write(t, "entry.yaml", []byte(entry)))
	require.NoError(t, err, entry)
	require.Len(t, c.Services, 1)
	return c.Services[0]
}

func adopted(t *testing.T, pid string, r identity.Request) config.Service {
	entry, err := adopt.Entry(signed(pid, r), signer(), false)
	require.NoError(t, err)
	return load(t, entry)
}

func TestAnEntryWithholdsNothingInAnyRoleThatItOpens(t *testing.T) {
	items := rapid.SliceOfDistinct(rapid.SampledFrom(slices.Concat(identity.Attributes, identity.Information)), rapid.ID)
	rapid.Check(t, func(rt *rapid.T) {
		r := identity.Request{
			Target:  rapid.SampledFrom(append([]identity.Target{"", ""}, identity.Targets...)).Draw(rt, "target"),
			Subject: items.Draw(rt, "subject"), Proxy: items.Draw(rt, "proxy"),
		}
		if rapid.Bool().Draw(rt, "names providers") {
			r.Means = append(rapid.SliceOf(rapid.SampledFrom(identity.AllMeans)).Draw(rt, "providers"), identity.Bank)
		}
		service := adopted(t, "P", r)
		policy, roles := service.Policy(), 0
		for _, kind := range []identity.RoleKind{identity.Self, identity.ForCompany, identity.AsEmployee, identity.ForChild} {
			role := identity.Role{Kind: kind}
			if !policy.Wants(r, role.Target()) || kind == identity.ForChild && !policy.Children {
				continue
			}
			roles++
			for _, means := range policy.Means {
				for _, w := range policy.Withheld(identity.Ticket{Request: r, Entry: identity.Entry{Identity: &identity.Identity{Means: means}, Role: &role}}) {
					// A role stays closed if the client would not learn who is in it.
					require.Equal(rt, "targets", w.Setting, "%s as %s", w.Item, kind)
					require.NotContains(rt, identity.Attributes, w.Item)
				}
			}
		}
		require.Positive(rt, roles)
		require.Subset(rt, r.Items(), service.CatalogueItems)
	})
}

func TestAnEntryGrantsNoMoreThanIsAskedFor(t *testing.T) {
	s := adopted(t, "P", identity.Request{Means: []identity.Means{identity.Bank, "auth.stork"}, Subject: []identity.Item{"lt-personal-code", "stork-eid", "email"}})
	require.Equal(t, identity.Policy{
		Targets: []identity.Target{identity.Citizen}, Means: []identity.Means{identity.Bank},
		Subject: identity.Modes{"email": "default"}, Proxy: identity.Modes{}, CatalogueItems: []identity.Item{"lt-personal-code", "email"},
		SessionSourceData: true, PostbackURL: "https://replace-this.invalid/",
	}, s.Policy())
	require.True(t, s.Unlisted)

	both := []identity.Item{"lt-personal-code", "lt-company-code", "firstName"}
	require.True(t, adopted(t, "P", identity.Request{Subject: both}).FlatCompanyData)
	require.False(t, adopted(t, "P", identity.Request{Subject: both, Proxy: both}).FlatCompanyData)
}

func TestTheClientsTextStaysText(t *testing.T) {
	for _, text := range []string{"0113", "null", "no", "*a", "a: b # c", `"}] \n '`, "a\nunlisted: false", "ž\u2028\u0085\ufeff😀x", "{{.PID}}"} {
		require.Equal(t, text, adopted(t, text, identity.Request{}).PID)
	}
	const address = `https://a.example/ą b?c=[1]&d='"{e}: # f`
	require.Equal(t, address, adopted(t, "P", identity.Request{PostbackURL: address}).PostbackURL)
}

func TestARequestGivesOneEntryHoweverItWasSaved(t *testing.T) {
	request := signed("P", identity.Request{Subject: []identity.Item{"email"}, PostbackURL: "https://a.example/ąčę", CustomData: new("a\nb")})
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
	request := signed("P", identity.Request{Means: []identity.Means{identity.TestPassword, identity.Bank}, PostbackURL: "http://localhost/back"})
	for _, strict := range []bool{true, false} {
		entry, err := adopt.Entry(request, signer(), strict)
		require.NoError(t, err)
		_, err = config.Load(config.Strict, base, rig.Write(t, "entry.yaml", []byte(entry)))
		require.Equal(t, strict, err == nil, "%v", err)
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	good := signed("P", identity.Request{})
	for cause, request := range map[string][]byte{
		"the file is empty":              []byte("\uFEFF\r\n"),
		"not well-formed":                good[:len(good)-5],
		"expected authenticationRequest": rig.Signed(viisp.DataRequest{PID: "P", Ticket: "t"}.Element(), "service", crypto.SHA256),
		`"age" is not one of`:            signed("P", identity.Request{Subject: []identity.Item{"age"}}),
		"pid is empty":                   signed(" ", identity.Request{}),
		"postbackUrl":                    signed("P", identity.Request{PostbackURL: "/back"}),
		"nobody could sign in":           signed("P", identity.Request{Means: []identity.Means{"auth.stork"}}),
		"certificate does not verify":    rig.Signed(viisp.AuthenticationRequest{PID: "P"}.Element(), "other", crypto.SHA256),
	} {
		_, err := adopt.Entry(request, signer(), false)
		require.ErrorContains(t, err, cause)
	}
}
