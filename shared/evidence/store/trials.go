package evidencestore

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/vartai-gateway/vartai/shared/evidence"
	"github.com/vartai-gateway/vartai/shared/platform/audit"
	"github.com/vartai-gateway/vartai/shared/platform/store"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

const (
	trialFormat  = 1
	trialColumns = `id, evidence_type, distribution, saved, ran_at, ran_by, format, outcome`
)

// Trial is one run of a distribution's test.
type Trial struct {
	ID, EvidenceType, Distribution string
	// Saved makes it the run that later ones are compared with.
	Saved   bool
	At      time.Time
	By      string
	Outcome TrialOutcome
}

// TrialOutcome is what a run made. It holds no personal data.
type TrialOutcome struct {
	SourceType   string `json:"source_type"`
	DocumentType string `json:"document_type"`
	// Version is the transformation's, if there is one.
	Version int `json:"version,omitempty"`
	// Found counts the service's records, of which Records are the first.
	Found   int           `json:"found"`
	Records []TrialRecord `json:"records"`
}

// TrialRecord is a register's record, and what was made of it.
type TrialRecord struct {
	Source   evidence.File `json:"source"`
	Document evidence.File `json:"document"`
	// Content is the document or, since no two PDFs are alike, what it was printed from.
	Content evidence.File `json:"content"`
}

func scanTrial(row *sql.Rows, t *Trial) error {
	var format int
	var outcome []byte
	if err := row.Scan(&t.ID, &t.EvidenceType, &t.Distribution, &t.Saved, &t.At, &t.By, &format, &outcome); err != nil {
		return err
	}
	if format != trialFormat {
		return store.UnknownFormat("a test run", format)
	}
	return json.Unmarshal(outcome, &t.Outcome)
}

// Trial returns a run, or ErrMissing.
func (s *Store) Trial(ctx context.Context, id string) (Trial, error) {
	return sqlstore.Only(sqlstore.Query(ctx, s.Store, scanTrial,
		`SELECT `+trialColumns+` FROM distribution_trials WHERE id = $1`, sqlstore.Storable(id)))
}

// SavedTrials returns an evidence type's saved runs, by distribution.
func (s *Store) SavedTrials(ctx context.Context, evidenceType string) (map[string]Trial, error) {
	found, err := sqlstore.Query(ctx, s.Store, scanTrial,
		`SELECT `+trialColumns+` FROM distribution_trials WHERE evidence_type = $1 AND saved ORDER BY ran_at`, evidenceType)
	saved := map[string]Trial{}
	for _, t := range found {
		saved[t.Distribution] = t
	}
	return saved, err
}

// PutTrial stores a run with its audit record. A saved run replaces the distribution's saved one,
// and any other replaces its author's last.
func (s *Store) PutTrial(ctx context.Context, t Trial, record audit.Record) error {
	outcome, err := json.Marshal(t.Outcome)
	if err != nil {
		return err
	}
	return s.Change(ctx, []audit.Record{record}, func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx,
			`DELETE FROM distribution_trials WHERE evidence_type = $1 AND distribution = $2 AND saved = $3 AND (saved OR ran_by = $4)`,
			t.EvidenceType, t.Distribution, t.Saved, t.By); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO distribution_trials (`+trialColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
			ON CONFLICT (id) DO UPDATE SET saved = excluded.saved`,
			t.ID, t.EvidenceType, t.Distribution, t.Saved, t.At.UTC(), t.By, trialFormat, string(outcome))
		return err
	})
}
