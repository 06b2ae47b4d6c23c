//go:build full && linux

package benchmarks

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence/domibus"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
)

// allocatedBy counts every byte allocated, freed or not, so it is an upper bound of the peak.
func allocatedBy(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// BenchmarkMessage measures what the Domibus client allocates, against the size of the message.
// The gateways share the process, but stream.
func BenchmarkMessage(b *testing.B) {
	party := ebms.Party{ID: "urn:example"}
	gateway := accesspoint.New(time.Now).Gateway(accesspoint.Options{Party: party})
	source := httptest.NewServer(gateway)
	defer source.Close()
	sink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		fmt.Fprintf(w, `<Envelope xmlns=%q><Body><submitResponse xmlns=%q/></Body></Envelope>`, domibus.SOAPNamespace, domibus.Namespace)
	}))
	defer sink.Close()

	for _, mebibytes := range []int{5, 50} {
		name := fmt.Sprintf("message_%d_mib", mebibytes)
		m := ebms.Message{
			Header: ebms.Header{MessageID: name, Conversation: "c", Action: ebms.Response, From: party, To: party, Sender: party, Recipient: party},
			Parts:  []ebms.Part{{ID: "cid:a", MediaType: ebms.BodyType, Data: make([]byte, mebibytes<<20)}},
		}
		gateway.InjectMessage(m)
		submit := allocatedBy(func() { require.NoError(b, domibus.Client{URL: sink.URL}.Submit(b.Context(), m)) }) / float64(m.Size())
		retrieve := allocatedBy(func() {
			got, err := domibus.Client{URL: source.URL}.Retrieve(b.Context(), name)
			require.NoError(b, err)
			require.Equal(b, m.Size(), got.Size())
		}) / float64(m.Size())
		report(b, name+"_submit_memory_ratio", submit)
		report(b, name+"_retrieve_memory_ratio", retrieve)
		if m.Size() == domibus.DefaultLimit {
			require.Less(b, submit, 0.1)
			require.Less(b, retrieve, 1.5)
		}
	}
}
