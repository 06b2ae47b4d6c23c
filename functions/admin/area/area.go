// Package area holds what the areas of the administration portal have in common.
package area

import (
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// Base is the portal with its connections. Each area's screens are methods of a type that embeds it.
type Base struct {
	*console.Console
	App   *host.App
	SQL   *sqlstore.Store
	Redis *redisstore.Store
	// These are on the same connection as SQL. The catalogue has the institutions, with or without evidence.
	Staff     *staffstore.Store
	Catalogue *evidencestore.Store
	// Exchanges is nil where no evidence is exchanged.
	Exchanges *exchange.Manager
}

const (
	// NewSuffix cannot be an entry's id.
	NewSuffix = "/_new"
)

func (b *Base) SinceToday() console.Values { return console.Values{}.SetDate("from", b.App.Now()) }
