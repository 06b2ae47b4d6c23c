package exchange

import (
	"time"

	"github.com/vartai-gateway/vartai/shared/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/topology"
	"github.com/vartai-gateway/vartai/shared/wire/ebms"
	"github.com/vartai-gateway/vartai/shared/wire/edm"
)

// bodyAllowance is the part of a message's limit that is kept for its EDM body.
const bodyAllowance = 512 << 10

// ProvisionTerms returns the terms of a new provision.
func (o *Office) ProvisionTerms() evidence.Terms {
	terms := o.terms(topology.PreviewPath, 0)
	terms.Size = int64(o.Config.Limits.EvidenceMessage) - bodyAllowance
	return terms
}

// RetrievalTerms returns the terms of a new retrieval. Its timers outlast a provider's, whose
// own time-out then reaches us first.
func (o *Office) RetrievalTerms() evidence.Terms {
	l := o.Config.Lifetimes
	terms := o.terms(topology.RetrievalPath, l.EvidenceMargin)
	terms.AccessPoint, terms.Idle, terms.Pickup, terms.Files = ebms.Party(o.Evidence.AccessPoint), l.EvidenceRequest, l.PortalDocuments, l.File
	return terms
}

func (o *Office) terms(path string, margin time.Duration) evidence.Terms {
	l, operator := o.Config.Lifetimes, catalogue.Institution{Code: o.Evidence.Operator.Code, Name: o.Evidence.Operator.Name}
	return evidence.Terms{
		Operator: evidence.AgentOf(operator, edm.Intermediary), LinkBase: o.Config.PublicURL + topology.Fill(path, ""),
		Answer: l.EvidenceAnswer + margin, Link: l.PreviewLink + margin, Preview: l.Preview + margin,
	}
}
