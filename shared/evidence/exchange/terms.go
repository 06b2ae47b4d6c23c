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
func (mgr *Manager) ProvisionTerms(ctx context.Context) (evidence.Terms, error) {
	l, err := mgr.Settings.Current(ctx)
	terms := mgr.terms(l, topology.PreviewPath, 0)
	terms.Size, terms.Documents = int64(mgr.Config.Limits.EvidenceMessage)-bodyAllowance, mgr.Evidence.Domibus.MaxDocuments()
	return terms, err
}

// RetrievalTerms returns the terms of a new retrieval. Its timers outlast a provider's, whose
// own time-out then reaches us first.
func (mgr *Manager) RetrievalTerms(ctx context.Context) (evidence.Terms, error) {
	l, err := mgr.Settings.Current(ctx)
	terms := mgr.terms(l, topology.RetrievalPath, l.EvidenceMargin)
	terms.AccessPoint, terms.Idle, terms.Pickup, terms.Files = ebms.Party(mgr.Evidence.AccessPoint),
		l.EvidenceRequest, l.PortalDocuments, l.File
	return terms, err
}

func (mgr *Manager) terms(l settings.Values, path string, margin time.Duration) evidence.Terms {
	operator := catalogue.Institution{Code: mgr.Evidence.Operator.Code, Name: mgr.Evidence.Operator.Name}
	return evidence.Terms{
		Operator: evidence.AgentOf(operator, edm.Intermediary), LinkBase: mgr.Config.PublicURL + topology.Fill(path, ""),
		Answer: l.EvidenceAnswer + margin, Link: l.PreviewLink + margin, Preview: l.Preview + margin,
	}
}
