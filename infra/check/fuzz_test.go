package check

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzFile(f *testing.F) {
	for _, seed := range []string{
		"SRC=71800&TIME=2026.01.02+03%3A04%3A05&PERSON_CODE=38507149914&PERSON_FNAME=A&PERSON_LNAME=B&SIGNATURE=AA%3D%3D&TYPE=BANK-01",
		"VK_SERVICE=3012&VK_VERSION=008&VK_MAC=AA%3D%3D", "VK_SERVICE=1111&VK_AMOUNT=1.00", "ticket=a&customData=b", "xmldata=%3CFIDAVISTA%2F%3E", "data=PGEvPg%3D%3D",
		`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><echo xmlns="http://viisp.ivpk.lt/systemHealth"/></s:Body></s:Envelope>`,
		`<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"/>`, "<QueryRequest/>", "<Messaging/>",
		"classifiers: [{id: a}]", "services: [{pid: P}]",
	} {
		f.Add([]byte(seed))
	}
	path := filepath.Join(f.TempDir(), "file")
	f.Fuzz(func(t *testing.T, content []byte) {
		require.NoError(t, os.WriteFile(path, content, 0o600))
		report, err := File(path, Options{})
		require.NoError(t, err)
		require.NotEmpty(t, report.Kind)
	})
}
