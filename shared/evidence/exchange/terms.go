package exchange

import (
	"context"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/evidence/settings"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// bodyAllowance is the part of a message's limit that is kept for its EDM body.
const bodyAllowance = 512 << 10

// ProvisionTerms returns the terms of a new provision.
func (o *Manager) ProvisionTerms(ctx context.Context) (evidence.Terms, error) {
	l, err := o.Settings.Current(ctx)
	terms := o.terms(l, topology.PreviewPath, 0)
	terms.Size, terms.Documents = int64(o.Config.Limits.EvidenceMessage)-bodyAllowance, o.Evidence.Domibus.MaxDocuments()
	return terms, err
}

// RetrievalTerms returns the terms of a new retrieval. Its timers outlast a provider's, whose
// own time-out then reaches us first.
func (o *Manager) RetrievalTerms(ctx context.Context) (evidence.Terms, error) {
	l, err := o.Settings.Current(ctx)
	terms := o.terms(l, topology.RetrievalPath, l.EvidenceMargin)
	terms.AccessPoint, terms.Idle, terms.Pickup, terms.Files = ebms.Party(o.Evidence.AccessPoint), l.EvidenceRequest, l.PortalDocuments, l.File
	return terms, err
}

func (o *Manager) terms(l settings.Values, path string, margin time.Duration) evidence.Terms {
	operator := catalogue.Institution{Code: o.Evidence.Operator.Code, Name: o.Evidence.Operator.Name}
	return evidence.Terms{
		Operator: evidence.AgentOf(operator, edm.Intermediary), LinkBase: o.Config.PublicURL + topology.Fill(path, ""),
		Answer: l.EvidenceAnswer + margin, Link: l.PreviewLink + margin, Preview: l.Preview + margin,
	}
}
