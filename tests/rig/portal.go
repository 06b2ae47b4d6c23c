package rig

import (
	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
)

// Portal calls the evidence API as one of the sandbox's portals.
type Portal struct {
	*client.Portal
	sandbox.PortalEntry
	platform *Platform
}

// Portal calls as the example portal.
func (p *Platform) Portal() *Portal { return p.portalOf(p.Manifest.Portal) }

// OtherPortal calls as the portal that makes everyone sign in.
func (p *Platform) OtherPortal() *Portal { return p.portalOf(p.Manifest.OtherPortal) }

func (p *Platform) portalOf(entry sandbox.PortalEntry) *Portal {
	return &Portal{must(entry.Client(p.URL, p.HTTP())), entry, p}
}

// Ask starts a retrieval.
func (p *Portal) Ask(requirement string, subject client.EvidenceSubject) client.Initiated {
	t := p.platform.T
	t.Helper()
	started, err := p.Initiate(t.Context(), p.Request(requirement, subject))
	require.NoError(t, err)
	return started
}

// StatusOf returns how a retrieval goes.
func (p *Portal) StatusOf(id string) client.EvidenceStatus {
	t := p.platform.T
	t.Helper()
	status, err := p.Status(t.Context(), id)
	require.NoError(t, err)
	return status
}
