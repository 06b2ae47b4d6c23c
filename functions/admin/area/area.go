// Package area holds what the areas of the administration portal have in common.
package area

import (
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	"github.com/vartai-gateway/vartai/shared/evidence/exchange"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	paymentconfig "github.com/vartai-gateway/vartai/shared/payment/config"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	redisstore "github.com/vartai-gateway/vartai/shared/platform/store/redis"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	signinconfig "github.com/vartai-gateway/vartai/shared/signin/config"
	staffconfig "github.com/vartai-gateway/vartai/shared/staff/config"
	"github.com/vartai-gateway/vartai/shared/staff/console"
	staffstore "github.com/vartai-gateway/vartai/shared/staff/store"
)

// Base is the portal with its connections. Each area's screens are methods of a type that embeds it.
type Base struct {
	*console.Console
	App *host.App

	AdminConfig    *staffconfig.Admin
	SignInConfig   *signinconfig.Config
	PaymentConfig  *paymentconfig.Config
	EvidenceConfig *evidenceconfig.Config

	SQL        *sqlstore.Store
	Redis      *redisstore.Store
	StaffStore *staffstore.Store
	// EvidenceStore has the institutions too, and so is used with or without evidence.
	EvidenceStore *evidencestore.Store
	// Exchanges is nil where no evidence is exchanged.
	Exchanges *exchange.Manager
}

const (
	// NewSuffix cannot be an entry's id.
	NewSuffix = "/_new"
)

// SinceToday is the filter with which a long list opens.
func (b *Base) SinceToday() console.Values { return console.Values{}.SetDate("from", b.App.Now()) }
