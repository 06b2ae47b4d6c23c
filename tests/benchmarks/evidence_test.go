//go:build full && linux

package benchmarks

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/dataservices"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/dataservice"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

const (
	// largest leaves room in 50 MiB for the rest of a message.
	largest = 50<<20 - 520<<10
	// One message would not show the garbage that earlier ones leave.
	largeExchanges = 5
)

// BenchmarkLargestExchange takes the largest messages through the functions' processes, one after
// another, and compares each process's peak resident memory above idle with a message's size.
func BenchmarkLargestExchange(b *testing.B) {
	node := fleet.StartNode(b, fleet.Options{Replicas: 1}, padRecords)
	sendRecordsAsTheyAre(node)
	carriers := []topology.Function{topology.EvidenceInbox, topology.EvidenceProvide, topology.EvidenceTransform, topology.EvidencePreview, topology.EvidenceSend}
	idle := map[string]float64{}
	for _, f := range carriers {
		idle[f.Name] = memoryOf(b, node.Of(f)[0].PID(), "VmRSS")
	}
	for range largeExchanges {
		exchangeLargest(b, node)
	}
	for _, f := range carriers {
		ratio := (memoryOf(b, node.Of(f)[0].PID(), "VmHWM") - idle[f.Name]) / largest
		report(b, strings.ReplaceAll(f.Name, "-", "_")+"_50_mib_peak_ratio", ratio)
		assert.Greater(b, ratio, 0.9, "%s did not hold the message", f.Name)
		assert.LessOrEqual(b, ratio, 4.0, f.Name)
	}
}

// memoryOf returns a line of a process's status, in bytes.
func memoryOf(b *testing.B, pid int, line string) float64 {
	status := rig.Read(b, fmt.Sprintf("/proc/%d/status", pid))
	kib, err := strconv.ParseFloat(string(regexp.MustCompile(line + `:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	require.NoError(b, err)
	return kib * 1024
}

func padRecords(w http.ResponseWriter, r *http.Request, peers http.Handler) {
	if !strings.HasPrefix(r.URL.Path, dataservices.DataServicesPath) {
		peers.ServeHTTP(w, r)
		return
	}
	answer := httptest.NewRecorder()
	peers.ServeHTTP(answer, r)
	var records []dataservice.Record
	_ = json.Unmarshal(answer.Body.Bytes(), &records) // the platform refuses an answer without them
	for i := range records {
		records[i].Content = append(records[i].Content, strings.Repeat(" ", largest-len(records[i].Content))...)
	}
	_ = json.NewEncoder(w).Encode(records)
}

// sendRecordsAsTheyAre leaves the XSLT engine out, which has a memory cap of its own.
func sendRecordsAsTheyAre(node *fleet.Node) {
	_, err := node.SQL().EditCatalogue(node.T.Context(), func(evidencestore.Revisions) catalogue.Catalogue {
		birth := rig.Offer("birth").Type
		birth.Distributions = slices.DeleteFunc(slices.Clone(birth.Distributions), func(d catalogue.Distribution) bool { return d.Format != "application/xml" })
		birth.Distributions[0].Transformation = ""
		return catalogue.Catalogue{EvidenceTypes: []catalogue.EvidenceType{birth}}
	}, "test", node.Now())
	require.NoError(node.T, err)
}

// exchangeLargest sends a request with the largest attachment, and views and receives the largest document.
func exchangeLargest(b *testing.B, node *fleet.Node) {
	c := node.Conversation("birth", sandbox.People[1])
	request := c.Pack(c.Request)
	request.Parts = append(request.Parts, ebms.Part{ID: "cid:large", MediaType: "application/pdf", Data: make([]byte, largest)})
	node.Peers.Gateway.InjectMessage(request)
	link := nextAnswer(b, node).Exception.PreviewLocation
	require.NoError(b, node.Spare.Submit(b.Context(), c.Pack(abroad.Again(c.Request, link, node.Now()))))

	person := node.Browser().Open(link).Press("action", "start")
	var err error
	person.Page, err = person.Client.Await(b.Context(), person.Page, "documents")
	require.NoError(b, err)
	view, err := http.NewRequestWithContext(b.Context(), http.MethodGet, person.Link("View"), nil)
	require.NoError(b, err)
	document, err := person.Client.Do(view)
	require.NoError(b, err)
	defer document.Body.Close()
	shown, err := io.Copy(io.Discard, document.Body)
	require.NoError(b, err)
	require.EqualValues(b, largest, shown)

	person.Press("decision", "allow")
	require.Equal(b, largest, len(nextAnswer(b, node).Documents[0].Data))
}

func nextAnswer(b *testing.B, node *fleet.Node) abroad.Answer {
	var pending []string
	require.Eventually(b, func() bool { pending, _ = node.Spare.Pending(b.Context()); return len(pending) > 0 }, 5*time.Minute, 100*time.Millisecond)
	message, err := node.Spare.Retrieve(b.Context(), pending[0])
	require.NoError(b, err)
	require.NoError(b, node.Spare.MarkDownloaded(b.Context(), pending[0]))
	answer, err := abroad.Unpack(message)
	require.NoError(b, err)
	return answer
}
