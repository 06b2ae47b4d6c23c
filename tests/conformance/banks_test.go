package conformance

import (
	"bytes"
	"crypto/rsa"
	"encoding/json"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/check"
	"github.com/vartai-gateway/vartai/shared/payment/merchant"
	"github.com/vartai-gateway/vartai/shared/platform/banklink"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	"github.com/vartai-gateway/vartai/shared/platform/xml/xmldoc"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/banklinkauth"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks/citadele"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// nortalLists reads the signed fields of each service from one of nortal/banklink's tables, in
// which a signed field's row starts with its position.
func nortalLists(t *testing.T, name string) map[banklink.Service][]string {
	lists := map[banklink.Service][]string{}
	var service banklink.Service
	for line := range strings.Lines(string(rig.Conformance(t, "banks/nortal-"+name+".spec"))) {
		switch row := strings.Fields(line); {
		case len(row) < 2:
		case row[0] == "PACKET":
			service = banklink.Service(row[1])
		case strings.Trim(row[0], "0123456789") == "":
			lists[service] = append(lists[service], row[1])
		}
	}
	return lists
}

func TestOurBanklinkListsAreNortals(t *testing.T) {
	for table, requests := range map[string][]banklink.Service{"standard": {"4011", "4012"}, "seb": {"4001", "4002"}, "swedbank": {"4001", "4002"}} {
		lists := nortalLists(t, table)
		for _, request := range requests {
			for _, service := range []banklink.Service{request, banklinkauth.Replies[request]} {
				require.NotEmpty(t, lists[service])
				require.Equal(t, lists[service], banklink.Dialect{}.List(service), "%s in %s", service, table)
			}
		}
	}
}

// The vectors are payment replies, so their lists come from nortal's table.
func TestInoryysBanklinkVectors(t *testing.T) {
	var vectors []struct {
		Fields     map[string]string `json:"fields"`
		VerifiesIn []string          `json:"verifies_with_length_in"`
	}
	require.NoError(t, json.Unmarshal(rig.Conformance(t, "banks/inoryy-vectors.json"), &vectors))
	require.Len(t, vectors, 4)
	bank, err := keys.ParsePinned(rig.Conformance(t, "banks/inoryy-bank-public.pem"))
	require.NoError(t, err)
	for i, vector := range vectors {
		form := url.Values{}
		for name, value := range vector.Fields {
			form.Set(name, value)
		}
		for name, unit := range map[string]banklink.LengthUnit{"chars": banklink.Characters, "bytes": banklink.Bytes} {
			dialect := banklink.Dialect{Version: banklink.SHA1, LengthUnit: unit, Lists: nortalLists(t, "swedbank")}
			if _, err := dialect.Verify(form, []*rsa.PublicKey{bank.Key}, "1101", "1901"); slices.Contains(vector.VerifiesIn, name) {
				require.NoError(t, err, i)
			} else {
				require.ErrorIs(t, err, banklink.ErrMAC, i)
			}
		}
	}
}

func TestThePresetsVerifyLithuanianRequests(t *testing.T) {
	var requests []struct {
		Preset string
		F      map[string]string
	}
	require.NoError(t, json.Unmarshal(rig.Conformance(t, "banks/lt-requests.json"), &requests))
	require.Len(t, requests, len(merchant.Presets)-1, "all but the standard one")
	client, err := keys.ParsePinned(rig.Conformance(t, "banks/lt-requests.pub"))
	require.NoError(t, err)
	for _, request := range requests {
		form := url.Values{}
		for name, value := range request.F {
			form.Set(name, value)
		}
		m := merchant.Presets[request.Preset]
		if request.Preset == "seb" { // the sample is older than its move to SHA-512
			m.Version = banklink.SHA1
		}
		_, err := m.Verify(form, []*rsa.PublicKey{client.Key}, m.Service)
		require.NoError(t, err, request.Preset)
		require.Equal(t, request.F["VK_PANK"], m.PayeeBank, request.Preset)
	}
}

func TestARealCitadeleReply(t *testing.T) {
	const file = "banks/citadele-authresp-2015.xml"
	raw := rig.Conformance(t, file)
	root, err := xmldoc.Parse(raw, xmldoc.Options{})
	require.NoError(t, err)
	certificate := []byte(root.FindElement("//X509Certificate").Text())
	pin, err := keys.ParsePinned(certificate)
	require.NoError(t, err)
	bank := citadele.Bank{Code: "10000", Keys: []*rsa.PublicKey{pin.Key}}

	reply, err := bank.Verify(root)
	require.NoError(t, err)
	require.Equal(t, citadele.Success, reply.Code)
	require.Equal(t, root.FindElement("//RequestUID").Text(), reply.UID)
	require.Equal(t, root.FindElement("//PersonCode").Text(), reply.PersonCode)
	require.Equal(t, root.FindElement("//Person").Text(), reply.Person)
	require.Equal(t, []time.Time{time.Date(2015, 3, 3, 7, 45, 23, 0, time.UTC)}, reply.Timestamp.Instants())

	_, err = citadele.Bank{Code: "10000", Keys: []*rsa.PublicKey{&rig.Key("bank").PublicKey}}.Verify(root)
	require.ErrorContains(t, err, "key check failed", "its own certificate counts for nothing")
	altered, err := xmldoc.Parse(bytes.Replace(raw, []byte("<PersonCode>"), []byte("<PersonCode>1"), 1), xmldoc.Options{})
	require.NoError(t, err)
	_, err = bank.Verify(altered)
	require.ErrorContains(t, err, "digest check failed")

	report, err := check.File(rig.ConformancePath(t, file), check.Options{Certificates: []string{rig.Write(t, "bank.crt", certificate)}})
	require.NoError(t, err)
	require.Empty(t, report.Faults)
	require.Contains(t, strings.Join(report.Warnings, "\n"), "PersonCode is not Lithuanian")
}
