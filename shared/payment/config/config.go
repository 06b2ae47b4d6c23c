// Package paymentconfig is the part of the config file that says who takes fees, and through which banks.
package paymentconfig

import (
	"fmt"

	"github.com/vartai-gateway/vartai/shared/platform/config"
)

// Config is the module's section, with the settings that all share.
type Config struct {
	*config.Config

	// The agreements under which services take fees.
	Contracts []Contract `yaml:"payment_contracts" merge:"add"`
	// The banks through which fees are paid.
	PaymentBanks []PaymentBank `yaml:"payment_banks" merge:"add"`
}

// Of reads the section.
func Of(c *config.Config) *Config { return config.Read(c, &Config{Config: c}) }

// Check implements config.Section.
func (c *Config) Check(k config.Checker) {
	c.PaymentBanks = config.Entries(k, "payment_banks", c.PaymentBanks, "id", func(b *PaymentBank, k config.Checker) string {
		b.check(k)
		return b.ID
	})
	c.Contracts = config.Entries(k, "payment_contracts", c.Contracts, "pid", func(p *Contract, k config.Checker) string {
		p.check(k, c)
		return p.PID
	})
	for _, contract := range c.Contracts {
		k.Holds("payment contract", contract.PID, contract.Certificates...)
	}
	for _, bank := range c.PaymentBanks {
		k.Holds("payment bank", bank.ID, bank.Certificates...)
		if m := bank.Merchant(); m.OtherBankID != "" { // its preset is unsure of the code
			k.Warn(fmt.Sprintf("payment bank %s: set code to the one in your agreement; until then, both %s and %s are taken",
				bank.ID, m.BankID, m.OtherBankID))
		}
	}
}
