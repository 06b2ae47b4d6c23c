package doctor_test

import (
	"cmp"
	"crypto/tls"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/doctor"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// front stands where an ingress would. It reports whether it has answered by itself.
type front func(http.ResponseWriter, *http.Request) bool

func answering(path string, status int, body string) front {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if !strings.HasPrefix(r.URL.Path, path) {
			return false
		}
		w.Header().Set("X-Request-Id", "1")
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
		return true
	}
}

func unavailableWith(parameter string) front {
	return func(w http.ResponseWriter, r *http.Request) bool {
		return r.URL.Query().Has(parameter) && answering("/", http.StatusServiceUnavailable, "")(w, r)
	}
}

func TestEachFaultIsNamedAndNothingElse(t *testing.T) {
	const origin = "https://example.com:8443" // a name in httptest's certificate
	p := rig.Start(t, rig.Options{Config: rig.BehindProxy, Sites: func(string) sandbox.Sites { return sandbox.Sites{Platform: origin, Service: origin, Bank: origin} }})
	from := func(address string) front {
		return func(_ http.ResponseWriter, r *http.Request) bool {
			r.Header.Set("X-Forwarded-For", address)
			return false
		}
	}
	for name, c := range map[string]struct {
		front                     front
		address                   string
		forgetful, old, untrusted bool
		skew                      time.Duration
		want                      string
	}{
		"a sound installation": {},
		"an unknown CA":        {untrusted: true, want: "^gateway: .*tls_secret"},
		"another site":         {front: func(w http.ResponseWriter, _ *http.Request) bool { w.WriteHeader(404); return true }, want: "^gateway: .*not from Vartai"},
		"a redirect loop": {front: func(w http.ResponseWriter, r *http.Request) bool {
			http.Redirect(w, r, origin+"/", http.StatusMovedPermanently)
			return true
		}, want: "^gateway: .*tls_at_balancer"},
		"TLS 1.1":                      {old: true, want: "^TLS before 1.2: accepted"},
		"an ingress that adds nothing": {forgetful: true, want: "^client address: a forged"},
		"an ingress that drops it all": {front: from(""), want: "^client address: the gateway sees none"},
		"a balancer's address":         {front: from("172.31.255.254"), want: "^client address: .*172.31.255.254"},
		"a function that is down":      {front: answering("/portal/callback/", 503, ""), want: "^provider-callback: status 503"},
		"no database":                  {front: answering("/portal/payment/", 503, ""), want: "^PostgreSQL: status 503"},
		"no Redis":                     {front: unavailableWith("ticket"), want: "^Redis: status 503"},
		"other OpenID keys":            {front: answering(topology.KeysPath, 200, `{"keys": []}`), want: "^OpenID issuer: its keys lack"},
		"another public_url":           {address: "https://www.example.com:8443", want: "^public_url: .*\nOpenID issuer: is .https://example.com"},
		"a wrong clock":                {skew: time.Minute, want: `(?s)^gateway: its clock is (59s|1m).*\nsign-in: its clock`},
	} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Strict-Transport-Security", "max-age=1") // which the sandbox leaves out
				if !c.forgetful {
					r.Header.Add("X-Forwarded-For", "198.51.100.7")
				}
				if c.front == nil || !c.front(w, r) {
					p.Runtime.ServeHTTP(w, r)
				}
			}))
			server.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, 0)
			if c.old {
				server.TLS = &tls.Config{MinVersion: tls.VersionTLS10}
			}
			server.StartTLS()
			defer server.Close()
			via := rig.DialOnly(server).(*http.Transport)
			via.TLSClientConfig.InsecureSkipVerify = !c.untrusted
			d, err := doctor.New(cmp.Or(c.address, origin), via, func() time.Time { return time.Now().Add(c.skew) })
			require.NoError(t, err)
			var faults []string
			for f := range d.Examine(t.Context()) {
				require.NotEqual(t, "not in the config", f.Seen, f.Subject)
				if f.Mend != "" {
					faults = append(faults, f.Subject+": "+f.Seen+" "+f.Mend)
				}
			}
			require.Regexp(t, cmp.Or(c.want, "^$")+".*$", strings.Join(faults, "\n"))
		})
	}
}

func TestOnlyAnOriginIsTaken(t *testing.T) {
	for _, address := range []string{"vartai.example", "https://vartai.example/portal/", "https://vartai.example?a", "ftp://vartai.example"} {
		_, err := doctor.New(address, nil, time.Now)
		require.ErrorContains(t, err, "such as https://vartai.example", address)
	}
}
