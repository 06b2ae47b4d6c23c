package admission

import (
	"slices"

	"github.com/vartai-gateway/vartai/shared/signin/provider"
	"github.com/vartai-gateway/vartai/shared/signin/provider/banks"
	"github.com/vartai-gateway/vartai/shared/signin/provider/cards"
	"github.com/vartai-gateway/vartai/shared/signin/provider/eidas"
	"github.com/vartai-gateway/vartai/shared/signin/provider/ltid"
	"github.com/vartai-gateway/vartai/shared/signin/provider/password"
)

// Providers returns the providers that the config sets up. It calls no partner. The config may have
// faults, in which case the result is not used.
func Providers(w provider.World) provider.List {
	return slices.Concat(banks.Providers(w), ltid.Providers(w), cards.Providers(w), eidas.Providers(w), password.Providers(w))
}
