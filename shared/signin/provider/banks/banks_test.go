package banks

import (
	"crypto/rand"
	"crypto/rsa"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/web"
	"github.com/vartai-gateway/vartai/shared/signin"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
)

func TestABanksFullNameIsSplit(t *testing.T) {
	for _, row := range []struct {
		order             signinconfig.NameOrder
		full, first, last string
	}{
		{signinconfig.FirstLast, " Eglė  Ąžuolė Išgalvotaitė-Šešėlė", "Eglė Ąžuolė", "Išgalvotaitė-Šešėlė"},
		{signinconfig.LastFirst, "Išgalvotaitė Eglė Ąžuolė", "Eglė Ąžuolė", "Išgalvotaitė"},
		{signinconfig.FirstLast, "PAVYZDYS, JONAS", "JONAS", "PAVYZDYS"},
		{signinconfig.FirstLast, "van Pavyzdis , Jonas Petras", "Jonas Petras", "van Pavyzdis"},
		{signinconfig.FirstLast, "ONA PAVYZDĖ - BANDYMĖ", "ONA", "PAVYZDĖ-BANDYMĖ"},
		{signinconfig.FirstLast, "ONA -MARIJA PAVYZDĖ\u00a0\u2013 BANDYMĖ", "ONA-MARIJA", "PAVYZDĖ-BANDYMĖ"},
		{signinconfig.FirstLast, "PAVYZDĖ- BANDYMĖ, ONA", "ONA", "PAVYZDĖ-BANDYMĖ"},
		{signinconfig.LastFirst, "PAVYZDĖ - BANDYMĖ ONA", "ONA", "PAVYZDĖ-BANDYMĖ"},
		{signinconfig.LastFirst, "van Pavyzdis,Jonas", "Jonas", "van Pavyzdis"},
		{signinconfig.FirstLast, "Pavyzdys", "", "Pavyzdys"},
		{signinconfig.LastFirst, "Pavyzdys", "", "Pavyzdys"},
		{signinconfig.FirstLast, "Pavyzdys -", "", "Pavyzdys"},
		{signinconfig.FirstLast, "-, Jonas", "Jonas", ""},
		{signinconfig.FirstLast, "- ?", "", ""},
		{signinconfig.LastFirst, "", "", ""},
		{signinconfig.FirstLast, "Pavyzdys,", "", "Pavyzdys"},
		{signinconfig.FirstLast, "A,B,C", "", ""},
		{signinconfig.FirstLast, "UAB 24", "", ""},
		{signinconfig.FirstLast, "Jonas \u202ePavyzdis", "", ""},
	} {
		facts, err := bankConnector{bank: &signinconfig.Bank{NameOrder: row.order}}.resident("38507149914", row.full)
		require.Equal(t, row.first+row.last == "", err != nil, row.full)
		require.Equal(t, []string{row.first, row.last}, []string{facts[signin.FirstName], facts[signin.LastName]})
	}
}

func TestOnlyBank01MayStartAndAMissingKeyStopsTheFunction(t *testing.T) {
	var faults []error
	all := Providers(provider.World{Check: func(err error) { faults = append(faults, err) }, Config: &signinconfig.Config{Config: config.Defaults(), Banks: []signinconfig.Bank{
		{Protocol: signinconfig.Bank01}, {Protocol: signinconfig.Bank01, RefuseUnasked: true},
		{ID: "a", Protocol: signinconfig.Banklink, Key: "absent.key"}, {ID: "b", Protocol: signinconfig.Citadele, Key: "absent.key"},
	}}})
	for i, p := range all {
		require.Equal(t, i == 0, p.MayStart, i)
	}
	require.Len(t, faults, 2)
	require.ErrorContains(t, faults[0], "banks[a].key")
}

func TestABanklinkProofForACompanyInTheHourThatRepeats(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	require.NoError(t, err)
	bank := &signinconfig.Bank{
		Code: "BANK", Assurance: signin.Substantial, Certificates: config.Certificates{{Pinned: keys.Pinned{Key: &key.PublicKey}}},
		Banklink: &signinconfig.BanklinkDialect{Service: "4001", Version: banklink.SHA1},
	}
	now, contract := time.Date(2026, 10, 25, 0, 30, 0, 0, time.UTC), bank.BanklinkContract()
	customer := banklinkauth.Customer{Code: "38507149914", Name: "Jonas Pavyzdis", CompanyCode: "300000001", CompanyName: "UAB „Pavyzdys“"}
	form, err := contract.Sign("3002", contract.ReplyFields(nil, customer, now), key)
	require.NoError(t, err)

	visit := web.Site{}.Visit(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?"+form.Encode(), nil))
	proof, err := banklinkConnector{bankConnector{bank, time.Minute, func() time.Time { return now }}, key}.Finish(visit, provider.Attempt{})
	require.NoError(t, err)
	require.Equal(t, signin.Facts{signin.CompanyCode: "300000001", signin.CompanyName: "UAB „Pavyzdys“"}, proof.Company)
	require.Equal(t, signin.Resident("38507149914", "Jonas", "Pavyzdis"), proof.Person)
	require.Equal(t, signin.Substantial, proof.Assurance)
	require.Len(t, proof.Token, key.Size())
	require.Equal(t, time.Hour+time.Minute, proof.Expires.Sub(now))
}

func FuzzFullName(f *testing.F) {
	f.Add("Ona Marija  Bandytė", false)
	f.Add("Bandytė, Ona", true)
	f.Fuzz(func(t *testing.T, full string, lastFirst bool) {
		var order signinconfig.NameOrder
		if lastFirst {
			order = signinconfig.LastFirst
		}
		first, last := splitFullName(full, order)
		if lastFirst || strings.Contains(full, ",") {
			first, last = last, first
		}
		letters := func(text string) string {
			return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) }), " ")
		}
		require.Equal(t, letters(full), letters(first+" "+last), "no word is lost or moved")
	})
}

func TestACompanyIsReadOnlyFromTheFieldsThatAreSet(t *testing.T) {
	c := bankConnector{bank: &signinconfig.Bank{Company: signinconfig.CompanyFields{Code: "C", Name: "N"}}}
	company := func(pairs ...string) (signin.Facts, error) {
		var signed []signin.Parameter
		for pair := range slices.Chunk(pairs, 2) {
			signed = append(signed, signin.Parameter{Name: pair[0], Value: pair[1]})
		}
		return c.company(signed)
	}
	got, err := company("C", " 300000001", "N", "UAB A")
	require.NoError(t, err)
	require.Equal(t, signin.Facts{signin.CompanyCode: "300000001", signin.CompanyName: "UAB A"}, got)
	for _, code := range []string{"", "38507149914", "12345678", "LV3000001"} {
		got, err = company("C", code, "N", "A")
		require.NoError(t, err)
		require.Nil(t, got, code)
	}
	_, err = company("C", "300000001", "C", "300000002")
	require.ErrorContains(t, err, "C twice")
	_, err = company("C", "300000001", "N", "A\u202eB")
	require.ErrorContains(t, err, "printable")
}
