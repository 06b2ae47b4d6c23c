package directory_test

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/miekg/dns"
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/shared/evidence"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/directory"
	"github.com/vartai-gateway/vartai/shared/evidence/directory/commonservices"
	"github.com/vartai-gateway/vartai/shared/platform/config"
	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/keys"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
)

const reply = `<q:QueryResponse xmlns:q="urn:oasis:names:tc:ebxml-regrep:xsd:query:4.0" xmlns="urn:oasis:names:tc:ebxml-regrep:xsd:rim:4.0"
 xmlns:rs="urn:oasis:names:tc:ebxml-regrep:xsd:rs:4.0" xmlns:s="http://data.europa.eu/p4s" status="urn:oasis:names:tc:ebxml-regrep:ResponseStatusType:%s">%s</q:QueryResponse>`

// world is a registry and its DNS server, both on loopback.
type world struct {
	config           *evidenceconfig.Config
	cache            *miniredis.Miniredis
	redis            *redisstore.Store
	now              time.Time
	queries, lookUps atomic.Int32
}

// ServeHTTP names its requirement after the version that was asked for.
func (w *world) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	w.queries.Add(1)
	switch country := r.URL.Query().Get("country-code"); country {
	case "LT":
		fmt.Fprintf(out, reply, "Success", `<RegistryObjectList><RegistryObject><Slot name="Requirement"><SlotValue><s:Requirement><s:Identifier>`+
			r.Header.Get("Accept-Version")+`</s:Identifier></s:Requirement></SlotValue></Slot></RegistryObject></RegistryObjectList>`)
	case "moved":
		http.Redirect(out, r, "?country-code=LT", http.StatusFound)
	default:
		fmt.Fprintf(out, reply, "Failure", `<rs:Exception code="`+country+`"/>`)
	}
}

func (w *world) serveDNS(t *testing.T, address string) string {
	conn, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	server := &dns.Server{PacketConn: conn, Handler: dns.HandlerFunc(func(out dns.ResponseWriter, q *dns.Msg) {
		w.lookUps.Add(1)
		answer := new(dns.Msg).SetRcode(q, dns.RcodeNameError)
		if name := q.Question[0].Name; name == "lt.eb.v1.cs.acc.oots.tech.ec.europa.eu." {
			answer.SetReply(q).Answer = []dns.RR{&dns.NAPTR{
				Hdr: dns.RR_Header{Name: name, Rrtype: dns.TypeNAPTR, Class: dns.ClassINET}, Flags: "U", Regexp: "!.*!" + address + "/!", Replacement: ".",
			}}
		}
		_ = out.WriteMsg(answer)
	})}
	go func() { _ = server.ActivateAndServe() }() // it ends with the connection
	return conn.LocalAddr().String()
}

func newWorld(t *testing.T) (w *world, address string) {
	w = &world{config: evidenceconfig.Of(config.Defaults()), cache: miniredis.RunT(t), now: time.Now()}
	server := httptest.NewServer(w)
	t.Cleanup(server.Close)
	var err error
	w.redis, err = redisstore.Open("redis://" + w.cache.Addr())
	require.NoError(t, err)
	t.Cleanup(func() { _ = w.redis.Close() })
	key := filepath.Join(t.TempDir(), "sealing.key")
	require.NoError(t, os.WriteFile(key, keys.NewSecret(), 0o600))
	w.config.Sandbox, w.config.Lifetimes.PartnerCall, w.config.Keys.Sealing = true, time.Minute, []config.SealingKey{{ID: "a", Key: config.Path(key)}}
	w.config.Evidence = &evidenceconfig.Evidence{CommonServices: &evidenceconfig.CommonServices{
		Environment: "acc", Resolver: w.serveDNS(t, server.URL), AllowUnsigned: true, AcceptVersion: commonservices.Version2, Cache: time.Hour,
	}}
	return w, server.URL
}

func (w *world) directory() *directory.Directory {
	return directory.New(&host.App{Env: host.Env{Config: w.config.Config, Now: func() time.Time { return w.now }, Log: slog.New(slog.DiscardHandler)}}, w.redis)
}

func TestTheCache(t *testing.T) {
	w, _ := newWorld(t)
	settings := w.config.Evidence.CommonServices
	ask := func(country string, queries, lookUps int32) []commonservices.Requirement {
		t.Helper()
		found, err := w.directory().Requirements(t.Context(), "R1", country)
		require.NoError(t, err)
		require.Equal(t, []int32{queries, lookUps}, []int32{w.queries.Load(), w.lookUps.Load()})
		return found
	}
	require.Equal(t, ask("LT", 1, 1), ask("LT", 1, 1))
	require.Nil(t, ask("EB:ERR:0001", 2, 1))
	require.Nil(t, ask("EB:ERR:0001", 3, 1), "a refusal is not kept")
	w.now = w.now.Add(settings.Cache)
	ask("LT", 4, 2)
	settings.AcceptVersion = "oots-cs:v1.2"
	require.Equal(t, "oots-cs:v1.2", ask("LT", 5, 3)[0].ID)
	w.cache.SetError("ERR down")
	require.Len(t, ask("LT", 6, 4), 1)
}

func TestFailures(t *testing.T) {
	w, address := newWorld(t)
	down := func(country, cause string) {
		t.Helper()
		_, err := w.directory().EvidenceTypes(t.Context(), "r", country)
		require.ErrorIs(t, err, evidence.ErrDirectoryDown)
		require.ErrorContains(t, fault.From(err).Cause, cause)
	}
	w.config.Sandbox = false
	down("LT", "no https address")
	w.config.Sandbox = true
	down("moved", "status 302")
	down("EB:ERR:0003", "EB:ERR:0003")
	down("<", "not well-formed")

	refused := commonservices.Query{Country: "DSD:ERR:0006"}
	_, err := w.directory().DataServices(t.Context(), refused)
	require.ErrorContains(t, fault.From(err).Cause, "NXDOMAIN")
	w.config.Evidence.CommonServices.DataServiceDirectory = address
	_, err = w.directory().DataServices(t.Context(), refused)
	require.ErrorIs(t, err, commonservices.ErrBadAnswer)
	require.NotErrorIs(t, err, evidence.ErrDirectoryDown)

	w.config.Evidence.CommonServices = nil
	down("LT", "not configured")
}

func TestCommonServicesNaptrLookupJob(t *testing.T) {
	w, address := newWorld(t)
	w.config.Evidence.CommonServices.DataServiceDirectory = address
	require.NoError(t, w.directory().Rediscover(t.Context()))
	require.NoError(t, w.directory().Rediscover(t.Context()))
	_, err := w.directory().Requirements(t.Context(), "R1", "LT")
	require.NoError(t, err)
	require.EqualValues(t, 2, w.lookUps.Load(), "each run asks, and a person's request does not")
}

func TestACodeListIsFetchedOnceAndOnlyFromWhereWeTrust(t *testing.T) {
	w, _ := newWorld(t)
	var fetches atomic.Int32
	lists := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		fmt.Fprint(out, `{"values": {"T1": {"en": "First town"}}}`)
	}))
	defer lists.Close()
	require.Empty(t, w.directory().CodeList(t.Context(), lists.URL+"/towns"))
	w.config.Evidence.DataServiceOrigins = []string{lists.URL}
	for range 2 {
		require.Equal(t, "First town", w.directory().CodeList(t.Context(), lists.URL+"/towns")["T1"].EN)
	}
	w.config.Sandbox = false
	require.Empty(t, w.directory().CodeList(t.Context(), lists.URL+"/inner"), "another state cannot point us at our own registers")
	require.EqualValues(t, 1, fetches.Load())
}
