package openid

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"net/http"

	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// The library writes to the default logger, not in JSON and with callers' input. Failures reach our log as errors.
func init() { slog.SetLogLoggerLevel(slog.LevelError + 1) }

// endpoints returns zitadel/oidc's server for the endpoints that programs call. It reads their
// requests and credentials, and calls the function's exported methods. The two endpoints that
// people visit use its parsers and validators directly, since they may have to answer with a page.
func (f *function) endpoints() host.APIHandler {
	server := op.RegisterServer(f, op.Endpoints{
		Token: op.NewEndpoint(topology.TokenPath), Userinfo: op.NewEndpoint(topology.UserInfoPath), JwksURI: op.NewEndpoint(topology.KeysPath),
	}, op.WithServerCORSOptions(nil))
	return func(w http.ResponseWriter, r *http.Request) error {
		if r.URL.RawQuery != "" && (r.URL.Path == topology.TokenPath || r.URL.Path == topology.UserInfoPath) {
			return fault.InvalidRequest.Saying("this endpoint takes no query, which would leave secrets in logs")
		}
		reply := &reply{ResponseWriter: w}
		w.Header().Set("Cache-Control", "no-store")
		server.ServeHTTP(reply, r.WithContext(context.WithValue(r.Context(), replyKey{}, reply)))
		return reply.failure()
	}
}

// reply holds back the library's error responses, so that the host renders, logs and counts
// them like any other.
type reply struct {
	http.ResponseWriter
	status int
	held   bytes.Buffer
	ours   error
}

type replyKey struct{}

func (r *reply) WriteHeader(status int) {
	if r.status = status; status < http.StatusBadRequest {
		r.ResponseWriter.WriteHeader(status)
	}
}

func (r *reply) Write(body []byte) (int, error) {
	if r.status < http.StatusBadRequest {
		return r.ResponseWriter.Write(body)
	}
	return r.held.Write(body)
}

func (r *reply) failure() error {
	if r.ours != nil || r.status < http.StatusBadRequest {
		return r.ours
	}
	var report fault.OAuthReport
	if err := json.Unmarshal(r.held.Bytes(), &report); err != nil {
		return err
	}
	switch {
	case r.status == http.StatusUnauthorized:
		return fault.InvalidToken.Saying(report.Description)
	case report.Code == fault.InvalidClient.Code:
		return fault.InvalidClient.Saying(report.Description)
	case report.Code == fault.UnsupportedGrant.Code || report.Code == "unauthorized_client":
		return fault.UnsupportedGrant
	}
	return fault.InvalidRequest.Saying(report.Description)
}

// fail passes an error through the library unchanged.
func fail(ctx context.Context, err error) error {
	if r, ok := ctx.Value(replyKey{}).(*reply); ok {
		r.ours = err
	}
	return err
}
