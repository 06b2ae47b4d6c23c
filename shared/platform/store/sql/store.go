// Package sqlstore keeps what must last, in PostgreSQL. Its SQL also runs on SQLite, the
// sandbox's stand-in.
package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/vartai-gateway/vartai/shared/platform/fault"
)

const (
	// SchemaVersion is the last migration that this code depends on.
	SchemaVersion = 17

	queryTimeout = 5 * time.Second
	// downTimeout replaces it from the second failed Ping in a row to the next good one, so that nobody waits long for a 503.
	downTimeout    = 400 * time.Millisecond
	maxConnections = 8
)

// Store is a connection pool.
type Store struct {
	DB     *sql.DB
	SQLite bool

	failedPings atomic.Int64
}

// Open prepares a pool for a postgres:// URL. It does not dial. It also takes sqlite:PATH, in
// a binary that links that driver, which no function does.
func Open(address string) (*Store, error) {
	if path, ok := strings.CutPrefix(address, "sqlite:"); ok {
		return openSQLite(path)
	}
	if !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://") {
		return nil, errors.New("must start with postgres://")
	}
	if _, err := url.Parse(address); err != nil {
		return nil, errors.New("not a URL") // the parser's own message may quote the password
	}
	settings, err := pgx.ParseConfig(address)
	if err != nil {
		return nil, err
	}
	if settings.ConnectTimeout == 0 {
		settings.ConnectTimeout = queryTimeout
	}
	db := stdlib.OpenDB(*settings)
	db.SetMaxOpenConns(maxConnections)
	db.SetMaxIdleConns(maxConnections)
	db.SetConnMaxLifetime(30 * time.Minute)
	return &Store{DB: db}, nil
}

func openSQLite(path string) (*Store, error) {
	if !slices.Contains(sql.Drivers(), "sqlite") {
		return nil, errors.New("SQLite is the sandbox's stand-in: give a postgres:// URL")
	}
	// Without _txlock, transactions that read and then write fail instead of waiting.
	db, err := sql.Open("sqlite", "file:"+(&url.URL{Path: path}).EscapedPath()+
		"?_pragma=busy_timeout(60000)&_pragma=journal_mode(WAL)&_pragma=synchronous(NORMAL)"+
		"&_pragma=foreign_keys(1)&_txlock=immediate&_time_format=sqlite")
	return &Store{DB: db, SQLite: true}, err
}

// Ping checks that the database answers and has been migrated far enough.
func (s *Store) Ping(ctx context.Context) error {
	var version int
	err := s.DB.QueryRowContext(ctx, `SELECT max(version_id) FROM goose_db_version`).Scan(&version)
	if err != nil {
		s.failedPings.Add(1)
		return Unavailable(fmt.Errorf("reading the schema version (has `vartai migrate` run?): %w", err))
	}
	if s.failedPings.Store(0); version < SchemaVersion {
		return Unavailable(fmt.Errorf("the schema is at version %d and %d is needed: run `vartai migrate`", version, SchemaVersion))
	}
	return nil
}

// Timeout bounds one statement or transaction. SQLite's writers take turns, and cannot be out of reach.
func (s *Store) Timeout() time.Duration {
	switch {
	case s.SQLite:
		return time.Minute
	case s.failedPings.Load() > 1:
		return downTimeout
	}
	return queryTimeout
}

// Close ends the pool.
func (s *Store) Close() error { return s.DB.Close() }

// Transact commits what work does, or none of it.
func (s *Store) Transact(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := s.DB.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails only after a commit, or on a connection that is gone
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Unavailable makes an outage of the database's error. It passes nil on.
func Unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fault.Unavailable.Because(fmt.Errorf("sql: %w", err))
}
