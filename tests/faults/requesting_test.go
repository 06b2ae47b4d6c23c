//go:build full

package faults

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/shared/client"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/ebms"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

// source is what a person chooses in the search, and how we must then ask.
type source struct {
	// choices are the lists' names and the options' labels, in turn.
	choices []string
	version edm.Version
	// transformed is true if the portal is to get a PDF as well.
	transformed bool
}

var (
	estonia    = source{[]string{"country", "Estonia", "format", "XML"}, edm.Current, true}
	finland    = source{[]string{"country", "Finland", "type", "Birth", "provider", "Example Parish", "format", "XML"}, edm.V2, true}
	finlandPDF = source{[]string{"country", "Finland", "type", "Population", "format", "PDF"}, edm.V2, false}
	lithuania  = source{[]string{"country", "Lithuania", "format", "PDF, LT"}, edm.Current, false}
)

const withPreview, withoutPreview = true, false

var requesting = []plot{
	seeking("handed over", estonia, withPreview, (*seeker).follow, (*seeker).approve, (*seeker).view, (*seeker).confirm, (*seeker).collect),
	seeking("handed over in 2.0, no preview", finlandPDF, withoutPreview, (*seeker).view, (*seeker).confirm, (*seeker).collect),
	seeking("withheld", estonia, withoutPreview, (*seeker).view, (*seeker).withhold),
	seeking("left at the preview", estonia, withPreview, (*seeker).follow),
	seeking("handed over in 2.0", finland, withPreview, (*seeker).follow, (*seeker).approve, (*seeker).view, (*seeker).confirm, (*seeker).collect),
	seeking("left unconfirmed", finland, withoutPreview, (*seeker).view),
	seeking("refused at the preview", finland, withPreview, (*seeker).follow, (*seeker).refuse, (*seeker).withhold),
	seeking("from ourselves", lithuania, withPreview, (*seeker).follow, (*seeker).approveAtHome, (*seeker).view, (*seeker).confirm, (*seeker).collect),
}

// seeking is a plot in which the example portal sends a person for their proof of birth.
func seeking(name string, from source, preview bool, steps ...func(*seeker, context.Context) error) plot {
	return plot{name: name, requests: true, provides: slices.Equal(from.choices, lithuania.choices),
		play: func(ctx context.Context, node *fleet.Node) (func(testing.TB), error) {
			s := newSeeker(node, from, preview)
			return s.requireEnded, s.take(ctx, steps)
		},
	}
}

func newSeeker(node *fleet.Node, from source, preview bool) *seeker {
	return &seeker{node: node, visitor: visitor{browse.New(node.Transport)}, portal: node.Portal().Portal, source: from, preview: preview}
}

// take orders and searches before the steps that it is given.
func (s *seeker) take(ctx context.Context, steps []func(*seeker, context.Context) error) error {
	for i, step := range append([]func(*seeker, context.Context) error{(*seeker).order, (*seeker).search}, steps...) {
		if err := step(s, ctx); err != nil {
			return fmt.Errorf("step %d of request %s: %w", i, s.ID, err)
		}
	}
	return nil
}

// seeker is a portal and its user, in one retrieval.
type seeker struct {
	client.Initiated
	visitor
	source
	node    *fleet.Node
	portal  *client.Portal
	preview bool

	page *browse.Page
	// approved is what our own preview showed, and shown what the person saw on coming back.
	approved, shown string
	confirmed       bool
	// originals and renditions are what the portal holds.
	originals, renditions []string
}

// insist calls the API until it gets through.
func insist[T any](ctx context.Context, call func() (T, error)) (T, error) {
	for {
		value, err := call()
		refusal, refused := errors.AsType[*client.Fault](err)
		if err == nil || ctx.Err() != nil || refused && refusal.Status != http.StatusServiceUnavailable {
			return value, err
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (s *seeker) status(ctx context.Context) (client.EvidenceStatus, error) {
	return insist(ctx, func() (client.EvidenceStatus, error) { return s.portal.Status(ctx, s.ID) })
}

func (s *seeker) order(ctx context.Context) (err error) {
	request := s.node.Manifest.Portal.Request(sandbox.BirthRequirement, sandbox.People[1].PortalSubject(true))
	request.PossibilityForPreview = &s.preview
	if slices.Equal(s.choices, lithuania.choices) {
		b := s.node.Browser()
		b.Client = s.browser
		b.Open(s.node.URL + topology.ProfilePath).SignInAs(sandbox.People[1])
	}
	if s.Initiated, err = insist(ctx, func() (client.Initiated, error) { return s.portal.Initiate(ctx, request) }); err != nil {
		return err
	}
	if s.page, err = s.open(ctx, s.RedirectURL); err != nil {
		return err
	}
	return s.press(ctx, "action", "start")
}

func (s *seeker) search(ctx context.Context) error {
	for choice := range slices.Chunk(s.choices, 2) {
		form, err := s.page.Press("action", "next")
		if err != nil {
			return err
		}
		form.Fields.Set(choice[0], s.page.Option(choice[0], choice[1]))
		if s.page, err = s.submit(ctx, form); err != nil {
			return err
		}
	}
	form, err := s.page.Press("action", "ask")
	// Once its answer has come, the same form would ask anew. So the person looks before they repeat it.
	for err == nil && path.Base(s.page.URL.Path) == "search" {
		_, _ = s.browser.Submit(ctx, form)
		s.page, err = s.open(ctx, s.RedirectURL)
	}
	return err
}

// await reloads our page until it has an element. The portal looks all the while, and must learn nothing early.
func (s *seeker) await(ctx context.Context, id string) error {
	for ; ; time.Sleep(200 * time.Millisecond) {
		status, err := s.status(ctx)
		if err != nil {
			return err
		}
		if !s.confirmed && (status.State != client.EvidencePending || status.Evidence != nil) {
			return fmt.Errorf("before any decision the portal sees %+v", status)
		}
		if s.page, err = s.open(ctx, s.RedirectURL); err != nil || s.page.TextOf(id) != "" {
			return err
		}
		if outcome := s.page.TextOf("outcome"); outcome != "" {
			return fmt.Errorf("no %s came, but the outcome %s", id, outcome)
		}
	}
}

func (s *seeker) press(ctx context.Context, name, value string) error {
	form, err := s.page.Press(name, value)
	if err == nil {
		s.page, err = s.submit(ctx, form)
	}
	return err
}

func (s *seeker) awaitAndPress(ctx context.Context, id, name, value string) error {
	if err := s.await(ctx, id); err != nil {
		return err
	}
	return s.press(ctx, name, value)
}

func (s *seeker) follow(ctx context.Context) error {
	return s.awaitAndPress(ctx, "preview", "action", "preview")
}

func (s *seeker) approve(ctx context.Context) error { return s.press(ctx, "decision", "allow") }
func (s *seeker) refuse(ctx context.Context) error  { return s.press(ctx, "decision", "deny") }

func (s *seeker) approveAtHome(ctx context.Context) error {
	link, _, _ := strings.Cut(s.page.URL.String(), "?")
	applicant := &asker{visitor: s.visitor, link: link}
	if err := applicant.view(ctx); err != nil {
		return err
	}
	s.approved = applicant.shown
	return applicant.share(ctx)
}

func (s *seeker) view(ctx context.Context) error {
	if err := s.await(ctx, "results"); err != nil {
		return err
	}
	link := s.page.Link("View")
	if link == "" {
		return fmt.Errorf("no document came: %s", s.page.Text())
	}
	document, err := s.open(ctx, link+"&original")
	if err == nil {
		s.shown = document.Source
	}
	return err
}

func (s *seeker) withhold(ctx context.Context) error {
	return s.awaitAndPress(ctx, "results", "decision", "deny")
}

func (s *seeker) confirm(ctx context.Context) error {
	s.confirmed = true
	if err := s.press(ctx, "decision", "allow"); err != nil {
		return err
	}
	return s.await(ctx, "return")
}

func (s *seeker) collect(ctx context.Context) error {
	status, err := s.status(ctx)
	if err != nil || status.Evidence == nil {
		return errors.Join(err, fmt.Errorf("the person is back, and the status is %q", status.State))
	}
	if s.originals, err = s.download(ctx, status.Evidence.Originals); err == nil {
		s.renditions, err = s.download(ctx, status.Evidence.Transformed)
	}
	return err
}

func (s *seeker) download(ctx context.Context, documents []client.EvidenceDocument) (files []string, _ error) {
	for _, document := range documents {
		data, err := insist(ctx, func() ([]byte, error) { return s.portal.Download(ctx, document) })
		if err != nil {
			return nil, err
		}
		files = append(files, string(data))
	}
	return files, nil
}

func (s *seeker) requireEnded(t testing.TB) {
	status, err := s.status(t.Context())
	require.NoError(t, err)
	if !s.confirmed {
		s.requireAskedOnce(t)
		require.Equal(t, client.EvidenceFailed, status.State, "request %s", s.ID)
		require.Nil(t, status.Evidence, "request %s", s.ID)
		return
	}
	require.Equal(t, client.DocumentExpired, status.Evidence.Originals[0].Availability)
	s.requireHandedOver(t)
}

func (s *seeker) requireHandedOver(t testing.TB) {
	sent := s.requireAskedOnce(t)
	require.True(t, slices.Equal([]string{s.shown}, s.originals), "request %s: the portal holds something other than was shown", s.ID)
	require.True(t, slices.Equal(sent, s.originals), "request %s: the portal holds something other than was sent", s.ID)
	require.True(t, s.approved == "" || s.approved == s.shown, "request %s: what came is not what was approved", s.ID)
	if !s.transformed {
		require.Empty(t, s.renditions)
		return
	}
	require.Len(t, s.renditions, 1, "request %s", s.ID)
	require.True(t, strings.HasPrefix(s.renditions[0], "%PDF-"))
}

// requireAskedOnce goes by what the network carried, and returns the documents that were sent to us.
// The network keeps one message for each id, so a request that went under two ids is one too many.
func (s *seeker) requireAskedOnce(t testing.TB) (documents []string) {
	var conversation string
	require.NoError(t, s.node.Store.DB.QueryRowContext(t.Context(), "SELECT conversation FROM exchanges WHERE page_key = $1", evidence.Hash(s.ID)).Scan(&conversation))
	var withLink []bool
	for _, entry := range s.node.Peers.Network.Log() {
		if entry.Conversation != conversation {
			continue
		}
		for _, part := range entry.Parts {
			if part.MediaType != ebms.BodyType {
				documents = append(documents, string(part.Data))
			} else if entry.Action == ebms.Request {
				message, findings := edm.Read(part.Data)
				require.NoError(t, findings.Invalid())
				request := message.(edm.Request)
				require.Equal(t, s.version, request.Version)
				withLink = append(withLink, request.PreviewLocation != "")
			}
		}
	}
	want := []bool{false}
	if s.preview {
		want = append(want, true)
	}
	require.Equal(t, want, withLink, "the requests of conversation %s", conversation)
	return documents
}
