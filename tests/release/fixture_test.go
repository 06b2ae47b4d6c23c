// Package release holds later versions to what earlier ones stored and promised.
package release

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/infra/local"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	"github.com/vartai-gateway/vartai/shared/evidence/provide"
	"github.com/vartai-gateway/vartai/shared/evidence/retrieve"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentstore "github.com/vartai-gateway/vartai/shared/payment/store"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	s3store "github.com/vartai-gateway/vartai/shared/platform/store/s3"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/tests/rig"
)

// A fixture is a zip of a data folder without its keys, and of this file.
const factsName = "facts.json"

// facts are what the writing version's users had been given when it stopped. Fields may be added, but not changed.
type facts struct {
	Time        time.Time
	Certificate string
	Redis       []rig.RedisCommand
	// Stored is what the stores gave back, by name.
	Stored map[string]json.RawMessage

	// Packets are what the example service collected, by login.
	Packets map[string]map[string]string
	Tickets struct{ Issued, InReview, Allowed, Spent string }
	// Cookies are those of the browsers, by login, and of "admin".
	Cookies    map[string]map[string]string
	ReviewPage string
	Payments   struct {
		Statuses map[string][]client.PaymentStatus
		OpenPage string
	}
	Preview   struct{ Link, Document string }
	Retrieval struct {
		ID        string
		Documents []string // hashes
	}
	Administrator string
	Head          audit.Head
	Unfiled       int

	OpenID struct{ Subject, AccessToken string }
}

const origin = "http://vartai.test"

var zydrunas, ula, egle = sandbox.People[0], sandbox.People[1], sandbox.People[2]

// installation is a platform on a data folder, with new RSA keys and the same sealing key as ever.
type installation struct {
	*rig.Platform
	redis string
}

func install(t *testing.T, dir string, emptyCatalogue bool) installation {
	redis, stopRedis, err := local.StartRedis()
	require.NoError(t, err)
	s3, stopS3, err := local.StartS3(dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, errors.Join(stopRedis(), stopS3())) })
	return installation{rig.Start(t, rig.Options{
		Redis: redis, S3: s3, Database: local.Database(dir), EmptyCatalogue: emptyCatalogue,
		Files: map[string][]byte{"sealing.key": base64.StdEncoding.AppendEncode(nil, []byte("a fictional secret, for fixtures"))},
		Sites: func(string) sandbox.Sites { return sandbox.Sites{Platform: origin, Service: origin, Bank: origin} },
	}), redis}
}

func (p installation) signedIn(who sandbox.Person) *rig.Browser {
	return p.Browser().Open(origin+"/portal/?language=en").Press("action", "sign-in").SignInAs(who)
}

var root = &url.URL{Scheme: "http", Host: "vartai.test", Path: "/"}

func cookiesOf(b *rig.Browser) map[string]string {
	cookies := map[string]string{}
	for _, cookie := range b.Client.Jar.Cookies(root) {
		cookies[cookie.Name] = cookie.Value
	}
	return cookies
}

func (p installation) browserWith(cookies map[string]string) *rig.Browser {
	b := p.Browser()
	for name, value := range cookies {
		b.Client.Jar.SetCookies(root, []*http.Cookie{{Name: name, Value: value}})
	}
	return b
}

func (p installation) downloads(id string) (hashes []string) {
	got := p.Portal().StatusOf(id).Evidence
	require.NotNil(p.T, got)
	for _, document := range append(got.Originals, got.Transformed...) {
		hashes = append(hashes, evidence.Hash(string(must(p.Portal().Download(p.T.Context(), document)))))
	}
	return hashes
}

// stored reads every lasting document through the types that the functions use.
func (p installation) stored() map[string]json.RawMessage {
	ctx, store, all := p.T.Context(), p.SQL(), map[string]json.RawMessage{}
	for _, entry := range must(store.Catalogue(ctx)).Entries() {
		all[fmt.Sprint("catalogue ", entry.Key())] = must(json.Marshal(entry))
	}
	for _, a := range must(store.Administrators(ctx)) {
		all["administrator "+a.ID] = must(json.Marshal(a))
	}
	all["settings"] = must(json.Marshal(must(store.Settings(ctx)).Overrides))
	for _, record := range must(store.AuditRecords(ctx, sqlstore.AuditFilter{}, 1000)) {
		all["audit "+record.ID] = must(json.Marshal(record))
	}
	for payment, err := range store.Payments(ctx, paymentstore.PaymentFilter{}) {
		require.NoError(p.T, err)
		all["payment "+payment.ID] = must(json.Marshal(payment.Payment))
		all["history "+payment.ID] = must(json.Marshal(must(store.PaymentHistory(ctx, payment.ID))))
	}
	bucket := must(s3store.Open(p.Runtime.S3))
	defer bucket.Close()
	files := bucket.Files(must(p.Runtime.Config.Keys.ReadSealer()), p.Now)
	for _, conversation := range append(
		exchanges[provide.Provision](p, store, evidence.Providing, all), exchanges[retrieve.Retrieval](p, store, evidence.Requesting, all)...) {
		for _, message := range must(store.Conversation(ctx, conversation)) {
			all[fmt.Sprint("message ", message.MessageID, " ", message.Incoming)] = must(json.Marshal(message.Message))
			for _, part := range message.Parts {
				if data, err := files.Get(ctx, part.Key); !errors.Is(err, s3store.ErrGone) {
					all["file "+part.Key] = must(json.Marshal(evidence.Hash(string(must(data, err)))))
				}
			}
		}
	}
	return all
}

func exchanges[T any, E exchange.Exchange[T]](p installation, store *allstores.Stores, side evidence.Side, into map[string]json.RawMessage) (conversations []string) {
	for row, err := range store.Exchanges(p.T.Context(), side, evidencestore.ExchangeFilter{}) {
		require.NoError(p.T, err)
		var document struct{ Exchange E }
		require.NoError(p.T, json.Unmarshal([]byte(row.Document), &document))
		into["exchange "+row.ID] = must(json.Marshal(document.Exchange))
		into["history "+row.ID] = must(json.Marshal(must(store.ExchangeHistory(p.T.Context(), row.ID))))
		conversations = append(conversations, document.Exchange.Summary().Header.Conversation)
	}
	return conversations
}

func pack(t *testing.T, dir string, f facts, path string) {
	require.NoError(t, os.WriteFile(filepath.Join(dir, factsName), must(json.MarshalIndent(f, "", " ")), 0o600))
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	require.NoError(t, errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close()))
	require.NoError(t, os.WriteFile(path, packed.Bytes(), 0o600))
}

func unpack(t *testing.T, path string) (dir string, f facts) {
	archive := must(zip.OpenReader(path))
	defer archive.Close()
	dir = t.TempDir()
	require.NoError(t, os.CopyFS(dir, archive))
	require.NoError(t, json.Unmarshal(rig.Read(t, filepath.Join(dir, factsName)), &f))
	return dir, f
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
