package provider

import (
	"github.com/vartai-gateway/vartai/shared/identity"
)

func banks(w World) Providers {
	var all Providers
	for i := range w.Config.Banks {
		bank := &w.Config.Banks[i]
		all = append(all, Provider{
			Connector: bank01Connector{bank, w.Config.Lifetimes.BankPacket, w.Now},
			ID:        bank.ID, Means: identity.Bank, Name: bank.Name, Assurance: bank.Assurance, MayStart: !bank.RefuseUnasked,
		})
	}
	return all
}
