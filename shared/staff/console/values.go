package console

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/shared/platform/lang"
	"github.com/vartai-gateway/vartai/shared/platform/vilnius"
)

const (
	dateTimeLayout = "2006-01-02T15:04"
	ticked         = "yes"
)

// Values are what a form holds, by field. An empty field has no entry.
type Values map[string][]string

// Get returns a field's value.
func (v Values) Get(name string) string {
	if len(v[name]) == 0 {
		return ""
	}
	return v[name][0]
}

// Set gives a field its values, and returns v for the next.
func (v Values) Set(name string, values ...string) Values {
	if v[name] = slices.DeleteFunc(slices.Clone(values), func(s string) bool { return s == "" }); len(v[name]) == 0 {
		delete(v, name)
	}
	return v
}

// Text reads a Bilingual field.
func (v Values) Text(name string) lang.Text { return T(v.Get(name+".lt"), v.Get(name+".en")) }

// SetText fills a Bilingual field.
func (v Values) SetText(name string, text lang.Text) Values {
	return v.Set(name+".lt", text.LT).Set(name+".en", text.EN)
}

// Bool reads a Tick.
func (v Values) Bool(name string) bool { return v.Get(name) == ticked }

// SetBool fills a Tick.
func (v Values) SetBool(name string, on bool) Values {
	if on {
		return v.Set(name, ticked)
	}
	return v.Set(name)
}

// Int reads an Integer.
func (v Values) Int(name string) int {
	n, _ := strconv.Atoi(v.Get(name)) // an empty one is zero
	return n
}

// SetInt fills an Integer, or says how many Rows there are.
func (v Values) SetInt(name string, n int) Values { return v.Set(name, strconv.Itoa(n)) }

// Time reads a DateTime, or the start of a Date, in Vilnius. Of the hour that repeats it takes the first.
func (v Values) Time(name string) time.Time {
	for _, layout := range []string{dateTimeLayout, time.DateOnly} {
		if instants := vilnius.Instants(layout, v.Get(name)); len(instants) > 0 {
			return instants[0]
		}
	}
	return time.Time{}
}

// SetTime fills a DateTime.
func (v Values) SetTime(name string, at time.Time) Values {
	if at.IsZero() {
		return v.Set(name)
	}
	return v.Set(name, at.In(vilnius.Zone()).Format(dateTimeLayout))
}

// SetDate fills a Date.
func (v Values) SetDate(name string, at time.Time) Values {
	return v.Set(name, at.In(vilnius.Zone()).Format(time.DateOnly))
}

// File reads an Upload, byte for byte.
func (v Values) File(name string) (filename string, data []byte) {
	encoded, filename, _ := strings.Cut(v.Get(name), " ")
	data, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return "", nil
	}
	return filename, data
}

// SetFile fills an Upload. The file travels in the page, so that a mistake elsewhere does not lose it.
func (v Values) SetFile(name, filename string, data []byte) Values {
	return v.Set(name, base64.RawURLEncoding.EncodeToString(data)+" "+filename)
}

// Matches reports whether each word in a field is in some of the texts, whatever the case and accents.
func (v Values) Matches(name string, texts ...string) bool {
	all := lang.Fold(strings.Join(texts, " "))
	return !slices.ContainsFunc(strings.Fields(lang.Fold(v.Get(name))), func(word string) bool { return !strings.Contains(all, word) })
}

// Allows reports whether a field is empty or has that value.
func (v Values) Allows(name, value string) bool { return v.Get(name) == "" || v.Get(name) == value }

// valuesOf copies what a browser sent, with its line breaks as a program writes them.
func valuesOf(sent map[string][]string) Values {
	values := Values{}
	for name, all := range sent {
		values.Set(name, each(all, func(s string) string { return strings.ReplaceAll(s, "\r\n", "\n") })...)
	}
	return values
}
