package main

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/vartai-gateway/vartai/infra/allstores"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/topology"
)

// portalSecrets is one run of `vartai portal`.
type portalSecrets struct {
	sql               *allstores.Stores
	portal            catalogue.Portal
	procedure, origin string
	out               io.Writer
}

var portalActions = map[string]struct {
	run         func(*portalSecrets, context.Context) error
	ofProcedure bool
}{
	"new-key":  {(*portalSecrets).newKey, false},
	"link":     {(*portalSecrets).link, true},
	"new-link": {(*portalSecrets).newLink, true},
}

func definePortal(flags *flag.FlagSet) action {
	var p portalSecrets
	open := storeFlags(flags)
	flags.StringVar(&p.origin, "url", "", "the platform's public `URL`, to put before a link's path")

	return func(ctx context.Context, arguments []string, out io.Writer) (err error) {
		act, known := portalActions[arguments[0]]
		switch p.procedure, p.out = strings.Join(arguments[2:], ""), out; {
		case !known:
			return fmt.Errorf("%q is not an action: use new-key, link or new-link", arguments[0])
		case act.ofProcedure && p.procedure == "":
			return fmt.Errorf("%s needs a procedure's id after the portal's", arguments[0])
		case !act.ofProcedure && p.procedure != "":
			return errors.New("a key is the whole portal's: name no procedure")
		}
		if p.sql, err = open(ctx); err != nil {
			return err
		}
		defer p.sql.Close()
		if err := p.find(ctx, arguments[1]); err != nil {
			return err
		}
		return act.run(&p, ctx)
	}
}

func (p *portalSecrets) find(ctx context.Context, id string) (err error) {
	if p.portal, err = p.sql.Portal(ctx, id); err != nil {
		return err
	}
	switch procedure, found := p.portal.Procedure(p.procedure); {
	case p.portal.State == catalogue.Archived:
		return fmt.Errorf("%s is archived", id)
	case p.procedure != "" && !found:
		return fmt.Errorf("%s has no procedure %q", id, p.procedure)
	case found && procedure.SER == nil:
		return fmt.Errorf("%s has no simplified retrieval: give it `ser: {}` and apply that", p.procedure)
	}
	return nil
}

func (p *portalSecrets) newKey(ctx context.Context) error {
	key := rand.Text()
	record := recordOf(ctx, "portal new-key", audit.Admin{Action: audit.Create, Resource: "PORTAL_API_KEY", ResourceID: p.portal.ID})
	if err := p.sql.SetPortalKey(ctx, p.portal.ID, key, time.Now(), record); err != nil {
		return err
	}
	fmt.Fprintf(p.out,
		"username: %s\napiKey: %s\n\nThe key cannot be shown again. Any earlier key, and its tokens, no longer work.\n", p.portal.ID, key)
	return nil
}

func (p *portalSecrets) link(ctx context.Context) error {
	link, err := p.sql.EnsureSERLink(ctx, p.portal.ID, p.procedure, rand.Text())
	if err == nil {
		fmt.Fprintln(p.out, strings.TrimSuffix(p.origin, "/")+topology.Fill(topology.SERPath, link))
	}
	return err
}

func (p *portalSecrets) newLink(ctx context.Context) error {
	record := recordOf(ctx, "portal new-link", audit.Admin{
		Action: audit.Create, Resource: "SER_LINK", ResourceID: p.portal.ID + "/" + p.procedure,
	})
	if err := p.sql.SetSERLink(ctx, p.portal.ID, p.procedure, rand.Text(), record); err != nil {
		return err
	}
	return p.link(ctx)
}
