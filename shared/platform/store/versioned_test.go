package store_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/store"
)

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		`{"format":1,"name":"Ūla"}`:    "",
		`{"name": "Ūla", "format": 1}`: "",
		`{"format":12,"name":["Ūla"]}`: "a note is stored in format 12, which this version cannot read",
		`{"name":"Ūla"}`:               "a note is stored in format 0, which this version cannot read",
		`{"format":"1","name":"Ūla"}`:  "a note is stored, but damaged",
		`{"format":1,"name":["Ūla"]}`:  "a note is stored, but damaged",
		`{"format":1,"name":"Ūla`:      "a note is stored, but damaged",
	} {
		note, err := store.Read[struct{ Name string }]("a note", []byte(text), 1)
		if want != "" {
			require.EqualError(t, err, want, text)
			continue
		}
		require.NoError(t, err, text)
		require.Equal(t, "Ūla", note.Name)
	}
}
