package dataservice

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const sound = `{"id": "1", "title": {"lt": "Ūlos", "en": "Ūla's"}, "subject": {"personal_code": "49202299920"}, "issued": "2026-01-12", "content": "<a/>"}`

var aboutUla = Question{Subject: Subject{PersonalCode: "49202299920"}}

func TestTheContract(t *testing.T) {
	with := func(old, replacement string) string { return "[" + strings.Replace(sound, old, replacement, 1) + "]" }
	for _, c := range []struct {
		body     string
		question Question
		fault    string
	}{
		{"[]", aboutUla, ""},
		{"\uFEFF[" + sound + "]", aboutUla, ""},
		{with("<a/>", ""), Question{List: true}, ""},
		{with(`"issued"`, `"valid_from": "2026-01-12", "valid_until"`), aboutUla, ""},
		{"null", aboutUla, "not a JSON array"},
		{`["Ūla"]`, aboutUla, "not a JSON array"},
		{with("Ū", "\xdb"), aboutUla, "not UTF-8"},
		{"[" + strings.Repeat("{},", MaxRecords) + "{}]", aboutUla, "limit of 100 records"},
		{"[" + sound + "," + sound + "]", aboutUla, "record 2 has the id of an earlier one"},
		{with(`"1"`, `" "`), aboutUla, "needs an id"},
		{with("", ""), Question{Records: []string{"2"}}, "was not asked for"},
		{with("Ūla's", ""), aboutUla, "needs a title"},
		{with("49202299920", ""), aboutUla, "has no subject"},
		{with("49202299920", "38507149910"), aboutUla, "about someone else"},
		{with("2026-01-12", "2026-02-30"), aboutUla, "has a day"},
		{with("issued", "valid_from"), aboutUla, "or neither"},
		{with(`"issued"`, `"valid_from": "2026-01-13", "valid_until"`), aboutUla, "in that order"},
		{with("<a/>", " "), aboutUla, "has no content"},
	} {
		_, err := readAnswer([]byte(c.body), c.question)
		if c.fault == "" {
			require.NoError(t, err, c.body)
			continue
		}
		require.ErrorContains(t, err, c.fault, c.body)
		require.NotRegexp(t, `Ūl|\d{11}`, err.Error())
	}
}

func TestContentIsReadAsAStringWouldBe(t *testing.T) {
	for _, value := range []string{`""`, `null`, `"Ūla"`, `"\u003ca\u003e\n\"\\\/\ud83d\ude00"`, `"a\ud83db\ude00c\ud83d"`, `1`, `["a"]`} {
		var want string
		var got Content
		require.Equal(t, json.Unmarshal([]byte(value), &want) == nil, json.Unmarshal([]byte(value), &got) == nil, value)
		require.Equal(t, want, string(got), value)
	}
}

func TestAsk(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		assert.JSONEq(t, `{"subject": {"personal_code": "49202299920"}}`, string(body))
		assert.Equal(t, "Bearer secret", r.Header.Get("Authorization"))
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/", http.StatusTemporaryRedirect)
		default:
			_, _ = io.WriteString(w, "["+sound+"]")
		}
	}))
	defer server.Close()
	c := Client{Token: "secret", HTTP: server.Client(), Limit: int64(len(sound)) + 2}

	records, err := c.Ask(t.Context(), server.URL, aboutUla)
	require.NoError(t, err)
	require.Equal(t, "<a/>", string(records[0].Content))

	_, err = c.Ask(t.Context(), server.URL+"/moved", aboutUla)
	require.ErrorContains(t, err, "status 307")

	c.Limit--
	_, err = c.Ask(t.Context(), server.URL, aboutUla)
	require.ErrorContains(t, err, "past the limit")

	expired, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	_, err = c.Ask(expired, server.URL, aboutUla)
	require.ErrorIs(t, err, context.DeadlineExceeded)
}

func FuzzAnswer(f *testing.F) {
	f.Add([]byte("[" + sound + "]"))
	f.Fuzz(func(t *testing.T, body []byte) {
		records, _ := readAnswer(body, aboutUla)
		for _, r := range records {
			require.NotEmpty(t, r.Content)
			require.Contains(t, []string{"", aboutUla.Subject.PersonalCode}, r.Subject.PersonalCode)
		}
	})
}
