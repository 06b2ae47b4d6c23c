package codelist

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/platform/charset"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
)

func TestAListReadsAlikeHoweverItWasSaved(t *testing.T) {
	baltic, err := charset.Lookup("windows-1257")
	require.NoError(t, err)
	for name, file := range map[string]string{
		"clean":        "code,lt,en\n01,Ž,Z\n",
		"Excel":        "\uFEFFsep=;\r\nA \"title\";;\r\n\r\nEN; Kodas ;LT;\r\nZ;\"01\";Ž ;\r\n;;;\r\n",
		"tabs and CR":  "note\tcode\tlt\ten\r\t01\tŽ\tZ",
		"Windows-1257": "code;lt;en\n01;\xDE;Z",
		"JSON":         `{"values": {"01": {"lt": "Ž", "en": "Z"}}}`,
	} {
		values, err := Read([]byte(file), baltic)
		require.NoError(t, err, name)
		require.Equal(t, map[string]lang.Text{"01": {LT: "Ž", EN: "Z"}}, values, name)
	}
}

func TestARefusalNamesItsCause(t *testing.T) {
	for file, cause := range map[string]string{
		"code,lt,en\n":             "no values",
		"1,a,b":                    "headings",
		"code,lt,en\n1,a":          "line 2 lacks",
		"code,lt,en\n1,a,b,c":      "line 2 has more cells",
		"code,lt,en\n1,a,b\n1,c,d": "line 3 repeats",
		"code,lt,en\n1,\"a,b":      "line 2",
		"code,lt,en\n1,\xDE,b":     "UTF-8",
		"PK\x03\x04":               "workbook",
	} {
		_, err := Read([]byte(file), charset.Charset{})
		require.ErrorContains(t, err, cause, file)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("Title\ncode;lt;en\n1;\"a\";b\n"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if values, err := Read(file, charset.Charset{}); err == nil {
			require.NotEmpty(t, values)
		}
	})
}
