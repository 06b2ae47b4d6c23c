//go:build full

package faults

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vartai-gateway/vartai/infra/browse"
	"github.com/vartai-gateway/vartai/infra/sandbox"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/abroad"
	"github.com/vartai-gateway/vartai/infra/sandbox/edelivery/accesspoint"
	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/evidence/edm"
	"github.com/vartai-gateway/vartai/tests/rig"
	"github.com/vartai-gateway/vartai/tests/rig/fleet"
)

const (
	asXML = "application/xml"
	asPDF = "application/pdf"
)

var providing = []plot{
	asking("no preview", "citizenship", 1, asXML, (*asker).askUnseen),
	asking("shared", "birth", 0, asXML, (*asker).ask, (*asker).askAgain, (*asker).view, (*asker).share),
	asking("declined", "birth", 3, asXML, (*asker).ask, (*asker).askAgain, (*asker).view, (*asker).decline),
	asking("no preview, with a namesake", "citizenship", 2, asXML, (*asker).askUnseen),
	asking("one PDF of two shared", "parent-identity", 1, asPDF, (*asker).ask, (*asker).askAgain, (*asker).view, (*asker).share),
	asking("abandoned", "birth", 1, asXML, (*asker).ask, (*asker).askAgain, (*asker).abandon),
	asking("invalid", "birth", 0, asXML, (*asker).askBadly),
	asking("shared before the second request", "birth", 3, asXML, (*asker).ask, (*asker).view, (*asker).share, (*asker).askAgain),
	asking("no preview, sent twice", "citizenship", 0, asXML, (*asker).stutter, (*asker).askUnseen),
	asking("shared, all sent twice", "birth", 1, asXML, (*asker).stutter, (*asker).ask, (*asker).askAgain, (*asker).view, (*asker).share),
}

// asking is a plot in which another state asks for the evidence of one of sandbox.People.
func asking(name, kind string, person int, format string, steps ...func(*asker, context.Context) error) plot {
	return plot{name: name, provides: true, play: func(ctx context.Context, node *fleet.Node) (func(testing.TB), error) {
		a := newAsker(node, kind, person, format)
		return a.requireAnswered, a.take(ctx, steps)
	}}
}

func newAsker(node *fleet.Node, kind string, person int, format string) *asker {
	a := &asker{node: node, who: sandbox.People[person], visitor: visitor{browse.New(node.Transport)}, copies: 1}
	a.Conversation = node.Conversation(kind, a.who)
	a.Request.Distribution.Format = format
	return a
}

func (a *asker) take(ctx context.Context, steps []func(*asker, context.Context) error) error {
	for _, step := range steps {
		if err := step(a, ctx); err != nil {
			return fmt.Errorf("conversation %s: %w", a.ID, err)
		}
	}
	return nil
}

// asker is another state and its applicant, in one conversation.
type asker struct {
	*rig.Conversation
	visitor
	node *fleet.Node
	who  sandbox.Person
	// copies is how many messages carry each request.
	copies int

	link  string
	page  *browse.Page
	shown string
	// latest is the request that the last reply must answer, with code or with a number of documents.
	latest    string
	code      edm.Code
	documents int
}

func (a *asker) send(ctx context.Context, request edm.Request) (err error) {
	a.latest = request.ID
	for range a.copies {
		err = errors.Join(err, a.node.Spare.Submit(ctx, a.Pack(request)))
	}
	return err
}

func (a *asker) replies() []accesspoint.Entry {
	return slices.DeleteFunc(a.node.Peers.Network.Log(), func(e accesspoint.Entry) bool {
		return e.Conversation != a.ID || e.From != a.node.Evidence.Gateway.Party
	})
}

func (a *asker) sendAndWait(ctx context.Context) (abroad.Answer, error) {
	if err := a.send(ctx, a.Request); err != nil {
		return abroad.Answer{}, err
	}
	for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if replies := a.replies(); len(replies) > 0 {
			return abroad.Unpack(replies[0].Message)
		}
	}
	return abroad.Answer{}, errors.New("no reply came")
}

func (a *asker) stutter(context.Context) error {
	a.copies = 2
	return nil
}

func (a *asker) askUnseen(ctx context.Context) error {
	a.Request.PreviewPossible, a.documents = false, 1
	_, err := a.sendAndWait(ctx)
	return err
}

func (a *asker) askBadly(ctx context.Context) error {
	a.Request.Subject.Natural.Born, a.code = "", edm.InvalidRequest
	_, err := a.sendAndWait(ctx)
	return err
}

func (a *asker) ask(ctx context.Context) error {
	invitation, err := a.sendAndWait(ctx)
	if a.link = invitation.Exception.PreviewLocation; err == nil && a.link == "" {
		return fmt.Errorf("no invitation, but %+v", invitation.Exception)
	}
	return err
}

func (a *asker) askAgain(ctx context.Context) error {
	return a.send(ctx, abroad.Again(a.Request, a.link, a.node.Now()))
}

func (a *asker) abandon(context.Context) error {
	a.code = edm.TimedOut
	return nil
}

// view opens the last of the documents.
func (a *asker) view(ctx context.Context) (err error) {
	if a.page, err = a.open(ctx, a.link); err != nil {
		return err
	}
	for err = a.press(ctx, "action", "start"); err == nil && a.page.TextOf("waiting") != ""; a.page, err = a.open(ctx, a.link) {
		time.Sleep(200 * time.Millisecond)
	}
	if err != nil {
		return err
	}
	document, err := a.open(ctx, a.link+"/document?original&record="+url.QueryEscape(a.lastRecord()))
	if err == nil {
		a.shown = document.Source
	}
	return err
}

var lastRecord = regexp.MustCompile(`(?s).*name="record" value="([^"]*)".*`)

func (a *asker) lastRecord() string { return lastRecord.ReplaceAllString(a.page.Source, "$1") }

func (a *asker) share(ctx context.Context) error {
	a.documents = 1
	return a.press(ctx, "decision", "allow")
}

func (a *asker) decline(ctx context.Context) error { return a.press(ctx, "decision", "deny") }

func (a *asker) press(ctx context.Context, name, value string) error {
	form, err := a.page.Press(name, value)
	if err != nil {
		return err
	}
	if name == "decision" {
		form.Fields.Set("record", a.lastRecord())
	}
	a.page, err = a.submit(ctx, form)
	return err
}

// requireAnswered goes by what the other state's gateway received. That keeps one message for
// each id, so a reply that went under two ids is one too many.
func (a *asker) requireAnswered(t testing.TB) {
	want := []string{a.latest + " " + string(a.code)}
	if a.link != "" {
		want = slices.Insert(want, 0, a.Request.ID+" "+string(edm.NotAuthorized))
	}
	var got []string
	var last abroad.Answer
	for _, reply := range a.replies() {
		var err error
		last, err = abroad.Unpack(reply.Message)
		require.NoError(t, err)
		got = append(got, last.RequestID+" "+string(last.Exception.Code))
	}
	require.Equal(t, want, got, "conversation %s: %s", a.ID, last.Exception.Detail)
	require.Len(t, last.Documents, a.documents, "conversation %s", a.ID)
	for _, document := range last.Documents {
		text := string(document.Data)
		if a.link != "" {
			require.Equal(t, evidence.Hash(a.shown), evidence.Hash(text), "what was sent is not what was shown")
		}
		if a.Request.Distribution.Format == asPDF {
			require.True(t, strings.HasPrefix(text, "%PDF-"))
		} else {
			require.Contains(t, text, a.who.PersonalCode)
		}
	}
}
