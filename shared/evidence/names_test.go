package evidence_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/vartai-gateway/vartai/shared/evidence"
)

func name(full string) evidence.Name {
	given, family, _ := strings.Cut(full, "/")
	return evidence.Name{Given: given, Family: family, Born: "1992-02-29"}
}

func TestNamesAsPeopleSpellThem(t *testing.T) {
	for _, row := range []struct {
		a, b     string
		is, fits bool
	}{
		{"Ūla/Bandymaitė", "ŪLA/BANDYMAITĖ", true, true},
		{"Ūla/Bandymaitė", "Ula/Bandymaite", true, true},
		{"Žydrūnas/Šešėlis", "Žydrunas/Šešelis", true, true}, // Windows-1252 has ž and š, but no ū or ė
		{"Ūla/Bandymaitė", norm.NFD.String("Ūla/Bandymaitė"), true, true},
		{"Eglė Ąžuolė/Išgalvotaitė-Šešėlė", " egle,\u00a0azuole /Isgalvotaite – Sesele", true, true},
		{"Jürgen/Weiß", "JUERGEN/WEISS", true, true},
		{"Jürgen/Weiß", "Jurgen/WEIẞ", true, true},
		{"Søren/Wałęsa", "Soeren/Walesa", true, true},
		{"Seán/O’Neill", "Sean/O'NEILL", true, true},
		{"Νίκος/Δοκιμάκης", "ΝΙΚΟΣ/ΔΟΚΙΜΑΚΗΣ", true, true},

		{"Eglė Ąžuolė/Šešėlė", "Eglė/Šešėlė", false, true},
		{"Eglė Ąžuolė/Šešėlė", "Ąžuolė/Šešėlė", false, false},
		{"Ona Marija/Dvynė", "Ona Elena/Dvynė", false, false},
		{"Eglė/Išgalvotaitė-Šešėlė", "Eglė/Šešėlė", false, false},
		{"Ūla/Bandymaitė", "Ūla/Bandymienė", false, false},
		{"Ūla/Bandymaitė", "Bandymaitė/Ūla", false, false},
		{"Rūta/Bandymaitė", "Rųta/Bandymaitė", false, false},
		{"Jonas/Šileika", "Jonas/Šileik", false, false},
		{"Jonas/Mueller", "Jonas/Muller", false, false},
		{"Майя/Проба", "Маия/Проба", false, false},
		{"/Bandymaitė", "Ūla/Bandymaitė", false, false},
		{"-/-", "-/-", false, false},
		{"A/" + strings.Repeat("å", 190), "A/" + strings.Repeat("a", 399), false, false},
	} {
		for _, pair := range [][2]evidence.Name{{name(row.a), name(row.b)}, {name(row.b), name(row.a)}} {
			require.Equal(t, row.is, pair[0].Is(pair[1]), "%v is %v", pair[0], pair[1])
			require.True(t, !row.fits || pair[0].Outline() == pair[1].Outline(), "%v", pair)
			require.Equal(t, row.fits, pair[0].Fits(pair[1]), "%v fits %v", pair[0], pair[1])
		}
	}
}

func TestTheBirthDateMustBeKnownAndEqual(t *testing.T) {
	ula, other := name("Ūla/Bandymaitė"), name("Ūla/Bandymaitė")
	other.Born = "1992-03-01"
	require.False(t, ula.Fits(other))
	ula.Born, other.Born = "", ""
	require.False(t, ula.Fits(other))
}

func TestLithuanianNamesMatchOnlyIfTheirPlainLettersDo(t *testing.T) {
	plain := strings.NewReplacer("ą", "a", "č", "c", "ę", "e", "ė", "e", "į", "i", "š", "s", "ų", "u", "ū", "u", "ž", "z")
	word := rapid.StringOfN(rapid.RuneFrom([]rune("aąeęėsšuųū")), 1, 3, -1)
	rapid.Check(t, func(t *rapid.T) {
		a, b := word.Draw(t, "a"), word.Draw(t, "b")
		require.True(t, name("Ona/"+a).Is(name("ONA/"+strings.ToUpper(plain.Replace(a)))))
		if name("Ona/" + a).Fits(name("Ona/" + b)) {
			require.Equal(t, plain.Replace(a), plain.Replace(b))
		}
	})
}

func FuzzNames(f *testing.F) {
	f.Add("Müller-Šarkė", "MUELLER SARKE")
	f.Add("Þórðar", "Thordar")
	f.Fuzz(func(t *testing.T, first, second string) {
		a, b := evidence.Name{Given: "A", Family: first, Born: "2000-01-01"}, evidence.Name{Given: "A", Family: second, Born: "2000-01-01"}
		require.Equal(t, a.Is(b), b.Is(a))
		if a.Is(b) {
			require.Equal(t, a.Outline(), b.Outline())
		}
	})
}
