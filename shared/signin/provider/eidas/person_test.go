package eidas

import (
	"encoding/json"
	"encoding/xml"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/signin"
)

var sound = attributes{identifier: "DE/LT/SANDBOX-0001", firstName: "Greta", lastName: "Erfunden", birthday: "1988-04-12"}

func TestLevels(t *testing.T) {
	for acr, want := range map[string]signin.Assurance{
		"low": signin.Low, "substantial": signin.Substantial, "high": signin.High,
		"http://eidas.europa.eu/LoA/low":         signin.Low,
		"http://eidas.europa.eu/LoA/substantial": signin.Substantial,
		"http://eidas.europa.eu/LoA/high":        signin.High,

		"": "", "0": "", "High": "", "low high": "", "http://eidas.europa.eu/LoA/": "",
		"http://eidas.europa.eu/NotNotified/LoA/high": "", "http://eidas.europa.eu/LoA/NotNotified/high": "",
	} {
		level, ok := ParseLevel(acr)
		require.Equal(t, want, level, acr)
		require.Equal(t, want != "", ok, acr)
	}
}

func TestClaimsByNameAndPath(t *testing.T) {
	var c claims
	require.NoError(t, json.Unmarshal([]byte(`{"a": "1", "http://x.example/a": "2", "in": {"a": "3", "in": {"a": "4"}},
		"one": ["5"], "two": ["6", "7"], "number": 8, "null": null}`), &c))
	for name, want := range map[string]string{
		"a": "1", "http://x.example/a": "2", "in.a": "3", "in.in.a": "4", "one": "5",
		"A": "", "two": "", "number": "", "null": "", "in": "", "a.a": "", "null.a": "", "": "",
	} {
		require.Equal(t, want, c.text(name), name)
	}
}

func TestTheMinimumDataSet(t *testing.T) {
	long := strings.Repeat("ā", maxCharacters)
	for _, c := range []struct {
		name      string
		with      func(string) attributes
		good, bad []string
	}{
		{"person identifier", func(s string) attributes { return attributes{identifier: s} },
			[]string{"ES/LT/1", "SE/LT/a/b+c=", "DE/LT/" + strings.Repeat("F", 250)},
			[]string{"38507149910", "DE/LT/", "DE/1", "de/lt/1", "DEU/LT/1", " DE/LT/1", "DE/LT/1 2", "DE/LT/1\n", "DE/LT/1\u00a0", "DE/LT/" + long}},
		{"first name", func(s string) attributes { return attributes{firstName: s} },
			[]string{"Jānis", "Ελένη", "Anne-Marie O’Neill", long},
			[]string{" ", "-", "A\x00", "A\nB", "A\u202eB", "A\xff", long + "a"}},
		{"last name", func(s string) attributes { return attributes{lastName: s} }, []string{" Измислен "}, []string{"123"}},
		{"date of birth", func(s string) attributes { return attributes{birthday: s} },
			[]string{"1900-01-01", "1992-02-29", "2026-03-01"},
			[]string{"1988", "0000-04-12", "1988-00-00", "1989-02-29", "12.04.1988", "1988-04-12T00:00:00Z", "2026-03-02"}},
	} {
		for _, value := range c.good {
			_, err := c.with(value).or(sound).person(today)
			require.NoError(t, err, "%q", value)
		}
		for _, value := range c.bad {
			_, err := c.with(value).or(sound).person(today)
			require.ErrorIs(t, err, ErrMalformed, "%q", value)
			require.ErrorContains(t, err, c.name, "%q", value)
		}
	}
}

func TestNationality(t *testing.T) {
	for _, c := range []struct{ identifier, claim, want string }{
		{"DE/LT/1", "", "DE"},
		{"DE/LT/1", "at", "AT"},
		{"EL/LT/1", "", "GR"},
		{"DE/LT/1", "EL", "GR"},
		{"DE/LT/1", "Austrian", ""},
	} {
		p, err := attributes{identifier: c.identifier, nationality: c.claim}.or(sound).person(today)
		require.NoError(t, err)
		require.Equal(t, c.want, p.Nationality, c)
	}
}

// survivesXML reports whether a service would read the text as we did.
func survivesXML(text string) bool {
	var read string
	written, err := xml.Marshal(text)
	return err == nil && xml.Unmarshal(written, &read) == nil && read == text
}

func TestAnAcceptedNameSurvivesXML(t *testing.T) {
	accepted := 0
	require.NoError(t, quick.Check(func(low uint8, high uint16) bool {
		p, err := attributes{firstName: "A" + string(rune(low)) + string(rune(high)) + "z"}.or(sound).person(today)
		if err != nil {
			return true
		}
		accepted++
		return survivesXML(p.FirstName)
	}, &quick.Config{MaxCount: 2000, Rand: rand.New(rand.NewSource(1))}))
	require.Greater(t, accepted, 500)
}

func FuzzPerson(f *testing.F) {
	f.Add(`{"person_identifier": "EL/LT/1", "given_name": ["A"], "name": {"last": "B"}, "birthdate": "1988-04-12", "nationality": "at"}`)
	nested := names
	nested.LastName = "name.last"
	f.Fuzz(func(t *testing.T, text string) {
		var c claims
		if json.Unmarshal([]byte(text), &c) != nil {
			return
		}
		p, err := nested.pick(c).person(today)
		if err != nil {
			require.ErrorIs(t, err, ErrMalformed)
			return
		}
		require.True(t, survivesXML(p.Identifier+p.FirstName+p.LastName))
		require.GreaterOrEqual(t, strings.Count(p.Identifier, "/"), 2)
		require.Contains(t, []int{0, 2}, len(p.Nationality))
		require.True(t, p.Birthday.Before(today))
	})
}
