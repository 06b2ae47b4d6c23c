// Package refresh brings the catalogue's copies of others' data up to date. A failure changes nothing.
package refresh

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence/catalogue"
	"github.com/vartai-gateway/vartai/shared/evidence/catalogue/codelist"
	evidenceconfig "github.com/vartai-gateway/vartai/shared/evidence/config"
	evidencestore "github.com/vartai-gateway/vartai/shared/evidence/store"
	"github.com/vartai-gateway/vartai/shared/platform/host"
	"github.com/vartai-gateway/vartai/shared/platform/lang"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
	"github.com/vartai-gateway/vartai/shared/platform/sweep"
)

const (
	retryAfter    = 15 * time.Minute
	parallelSyncs = 2
	// author is whom the catalogue's history names for a scheduled change.
	author = "housekeeping"
)

// Refresher writes to the catalogue.
type Refresher struct {
	evidence *evidenceconfig.Evidence
	sql      *evidencestore.Store
	http     *http.Client
	now      func() time.Time
}

// New returns a refresher.
func New(app *host.App, sql *evidencestore.Store) *Refresher {
	return &Refresher{evidenceconfig.Of(app.Config).Evidence, sql, app.PartnerClient(), app.Now}
}

// RunName is the name under which the store's Runs has a classifier's last synchronisation.
func RunName(id string) string { return catalogue.Key{Kind: catalogue.Classifiers, ID: id}.String() }

// DueClassifiers synchronises those whose period has passed.
func (r *Refresher) DueClassifiers(ctx context.Context) error {
	all, err := r.sql.Catalogue(ctx)
	if err != nil {
		return err
	}
	runs, err := r.sql.Runs(ctx)
	if err != nil {
		return err
	}
	due := slices.DeleteFunc(all.Classifiers, func(c catalogue.Classifier) bool { return !isDue(c, runs[RunName(c.ID)], r.now()) })
	return sweep.Each(ctx, due, parallelSyncs, func(ctx context.Context, c catalogue.Classifier) error { return r.Classifier(ctx, c, author) })
}

func isDue(c catalogue.Classifier, last sqlstore.Run, now time.Time) bool {
	if c.Sync == nil || c.Sync.Minutes == 0 {
		return false
	}
	wait := time.Duration(c.Sync.Minutes) * time.Minute
	if last.Failure != "" {
		wait = min(wait, retryAfter)
	} else if len(c.Values) == 0 {
		return true
	}
	return !now.Before(last.Started.Add(wait))
}

// Classifier replaces a classifier's values with its source's, and records the result.
func (r *Refresher) Classifier(ctx context.Context, c catalogue.Classifier, by string) error {
	started, failure := r.now(), ""
	err := r.synchronise(ctx, c, by)
	if err != nil {
		failure, err = err.Error(), fmt.Errorf("%v: %w", c.Key(), err)
	}
	return errors.Join(err, r.sql.RecordRun(ctx, RunName(c.ID), started, r.now(), failure))
}

func (r *Refresher) synchronise(ctx context.Context, c catalogue.Classifier, by string) error {
	if c.Sync == nil {
		return errors.New("it has no address to synchronise from")
	}
	values, err := r.Values(ctx, c.Sync.URL)
	if err != nil {
		return err
	}
	_, err = r.sql.EditCatalogue(ctx, func(current evidencestore.Revisions) (edited catalogue.Catalogue) {
		for _, now := range current.Catalogue().Classifiers { // somebody may have edited it meanwhile
			if now.ID == c.ID && now.Sync != nil && now.Sync.URL == c.Sync.URL {
				now.Values = values
				return catalogue.Of(now)
			}
		}
		return edited
	}, by, r.now())
	return err
}

// Values returns those that a source has now.
func (r *Refresher) Values(ctx context.Context, address string) (map[string]lang.Text, error) {
	if r.evidence == nil || !r.evidence.IsDataService(address) {
		return nil, errors.New("its address is not at one of evidence.data_service_origins")
	}
	return codelist.Fetch(ctx, r.http, address)
}
