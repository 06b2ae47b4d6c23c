package bank01_test

import (
	"crypto/rand"
	"crypto/rsa"
	"maps"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/bank01"
)

var key = sync.OnceValue(func() *rsa.PrivateKey {
	k, _ := rsa.GenerateKey(rand.Reader, 2048)
	return k
})

var (
	person  = bank01.Packet{Source: "71800", Time: "2026.06.01 12:00:00", PersonCode: "38507149914", FirstName: "ŽYDRŪNAS", LastName: "PAVYZDAITIS"}
	company = func() bank01.Packet {
		p := person
		p.CompanyCode, p.CompanyName = "300000001", "1A UAB"
		return p
	}()
	order = []string{"SRC", "TIME", "PERSON_CODE", "PERSON_FNAME", "PERSON_LNAME", "COMPANY_CODE", "COMPANY_NAME"}
)

func bank() bank01.Bank { return bank01.Bank{Code: "71800", Keys: []*rsa.PublicKey{&key().PublicKey}} }

func sign(t require.TestingT, p bank01.Packet) url.Values {
	form, err := bank01.Sign(p, charset.Charset{}, key())
	require.NoError(t, err)
	return form
}

func TestPersonAndCompany(t *testing.T) {
	for _, want := range []bank01.Packet{person, company} {
		form := sign(t, want)
		require.Greater(t, len(form.Get("SIGNATURE")), 300, "longer than the specified limit")
		form.Set("VK_USER_ID", "39001010000")
		got, err := bank().Verify(form)
		require.NoError(t, err)
		for _, p := range got.Parameters() {
			require.Equal(t, form.Get(p.Name), p.Value)
			require.NotEqual(t, "VK_USER_ID", p.Name, "an unsigned field is never passed on")
		}
		got.Signature = nil
		require.Equal(t, want, got)
	}
}

func TestCharsetIsPerBank(t *testing.T) {
	baltic := bank()
	baltic.Charset, _ = charset.Lookup("iso-8859-13")
	form, err := bank01.Sign(person, baltic.Charset, key())
	require.NoError(t, err)
	require.Equal(t, "\xdeYDR\xdbNAS", form.Get("PERSON_FNAME"))

	got, err := baltic.Verify(form)
	require.NoError(t, err)
	require.Equal(t, "ŽYDRŪNAS", got.FirstName)
	_, err = bank().Verify(form)
	require.EqualError(t, err, "PERSON_FNAME is not in UTF-8, the charset set for this bank")
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		change url.Values
		want   string
	}{
		{url.Values{"TYPE": {"BANK-02"}}, "TYPE"},
		{url.Values{"SRC": {"73000"}}, "SRC"},
		{url.Values{"TIME": {"2026.06.01 2:00:00"}}, "TIME"},
		{url.Values{"TIME": {"2026.06.01 12:00:00.3"}}, "TIME"},
		{url.Values{"PERSON_CODE": {"3850714991"}, "PERSON_FNAME": {"4ŽYDRŪNAS"}}, "PERSON_CODE"},
		{url.Values{"PERSON_CODE": {"38507149914", "38507149914"}}, "PERSON_CODE is repeated"},
		{url.Values{"PERSON_FNAME": {" "}, "PERSON_LNAME": {"-"}}, "must hold a name"},
		{url.Values{"PERSON_FNAME": {"A\nB"}}, "PERSON_FNAME"},
		{url.Values{"PERSON_LNAME": {strings.Repeat("Ž", 101)}}, "PERSON_LNAME"},
		{url.Values{"PERSON_LNAME": {"PAVYZDAITIS3000000011A UAB"}, "COMPANY_CODE": nil, "COMPANY_NAME": nil}, "PERSON_LNAME"},
		{url.Values{"COMPANY_CODE": {"3000000011"}, "COMPANY_NAME": {"A UAB"}}, "COMPANY_CODE"},
		{url.Values{"COMPANY_NAME": {"A\x00"}}, "COMPANY_NAME"},
		{url.Values{"COMPANY_CODE": nil, "COMPANY_NAME": nil}, "does not verify"},
		{url.Values{"PERSON_LNAME": {"KITAITIS"}}, "does not verify"},
		{url.Values{"SIGNATURE": nil}, "SIGNATURE is missing"},
	} {
		form := sign(t, company)
		maps.Copy(form, c.change)
		_, err := bank().Verify(form)
		require.ErrorContains(t, err, c.want, "%v", c.change)
	}
}

// Moving the borders between fields keeps the signature valid, so the shapes alone must refuse it.
func TestNoBorderSlidesButTheOneBetweenTheNames(t *testing.T) {
	forms := []url.Values{sign(t, person), sign(t, company)}
	rapid.Check(t, func(t *rapid.T) {
		original := rapid.SampledFrom(forms).Draw(t, "form")
		var text string
		var ends []int
		for _, name := range order {
			text += original.Get(name)
			ends = append(ends, len(text))
		}
		first := rapid.IntRange(0, len(order)-2).Draw(t, "first border")
		last := rapid.IntRange(first, len(order)-2).Draw(t, "last border")
		by := rapid.IntRange(-12, 20).Draw(t, "by")
		slid, from := maps.Clone(original), 0
		for i, name := range order {
			if first <= i && i <= last {
				ends[i] += by
			}
			to := min(max(ends[i], from), len(text))
			slid.Set(name, text[from:to])
			from = to
		}
		if got, err := bank().Verify(slid); err == nil {
			want, _ := bank().Verify(original)
			require.Equal(t, want.FirstName+want.LastName, got.FirstName+got.LastName)
			got.FirstName, got.LastName = want.FirstName, want.LastName
			require.Equal(t, want, got)
		}
	})
}

func TestTimeIsVilniusTime(t *testing.T) {
	for _, c := range []struct {
		field      bank01.Time
		now, until string // until is empty for a stale packet
	}{
		{"2026.01.15 12:00:00", "2026-01-15T10:00:00Z", "2026-01-15T10:05:00Z"},
		{"2026-07-15 12:00:00", "2026-07-15T09:00:00Z", "2026-07-15T09:05:00Z"},
		{"2026.07.15 12:00:00", "2026-07-15T09:05:00Z", "2026-07-15T09:05:00Z"},
		{"2026.07.15 12:00:00", "2026-07-15T09:05:01Z", ""},
		{"2026.07.15 12:00:00", "2026-07-15T08:55:00Z", "2026-07-15T09:05:00Z"},
		{"2026.07.15 12:00:00", "2026-07-15T08:54:59Z", ""},
		{"2026.07.15 12:00:00", "2026-07-15T10:00:00Z", ""},
		// Spring: 03:00 becomes 04:00.
		{"2026.03.29 02:59:00", "2026-03-29T01:01:00Z", "2026-03-29T01:04:00Z"},
		{"2026.03.29 04:00:30", "2026-03-29T00:59:00Z", "2026-03-29T01:05:30Z"},
		{"2026.03.29 03:01:00", "2026-03-29T01:01:00Z", ""},
		// Autumn: 04:00 becomes 03:00, so a packet must be remembered until its time comes again.
		{"2026.10.25 03:30:00", "2026-10-25T00:30:00Z", "2026-10-25T01:35:00Z"},
		{"2026.10.25 03:30:00", "2026-10-25T01:30:00Z", "2026-10-25T01:35:00Z"},
		{"2026.10.25 03:30:00", "2026-10-25T01:00:00Z", ""},
		{"2026.10.25 03:59:00", "2026-10-25T01:01:00Z", "2026-10-25T02:04:00Z"},
	} {
		now, err := time.Parse(time.RFC3339, c.now)
		require.NoError(t, err)
		until, fresh := c.field.Fresh(now, 5*time.Minute)
		require.Equal(t, c.until != "", fresh, "%s at %s", c.field, c.now)
		if fresh {
			require.Equal(t, c.until, until.UTC().Format(time.RFC3339))
		}
	}
}

func FuzzVerify(f *testing.F) {
	f.Add(sign(f, company).Encode())
	f.Fuzz(func(t *testing.T, body string) {
		form, _ := url.ParseQuery(body)
		if got, err := bank().Verify(form); err == nil {
			require.Equal(t, company.PersonCode+company.CompanyCode, got.PersonCode+got.CompanyCode)
		} else if code := form.Get("PERSON_CODE"); len(code) == 11 && strings.Trim(code, "0123456789") == "" {
			require.NotContains(t, err.Error(), code)
		}
	})
}
