package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// Values are the arguments of one row. database/sql takes them untyped.
type Values = []any

// rowsAtOnce is small because SQLite's driver takes quadratic time to bind numbered arguments.
const rowsAtOnce = 32

// InsertNew adds rows, and skips those whose key is there already.
func InsertNew(ctx context.Context, tx *sql.Tx, into string, rows []Values) error {
	for chunk := range slices.Chunk(rows, rowsAtOnce) {
		var args Values
		tuples := make([]string, len(chunk))
		for i, row := range chunk {
			tuples[i], args = Placeholders(len(args), len(row)), append(args, row...)
		}
		//nolint:gosec // only placeholders are joined
		text := "INSERT INTO " + into + " VALUES " + strings.Join(tuples, ",") + " ON CONFLICT DO NOTHING"
		if _, err := tx.ExecContext(ctx, text, args...); err != nil {
			return err
		}
	}
	return nil
}

// unnest gives PostgreSQL any number of rows as one array for each column, so that the statement is
// always the same and is prepared once. A value is a string, an int64 or a time.
func unnest(rows []Values) (source string, arrays Values) {
	var parameters []string
	for i, first := range rows[0] {
		var kind string
		switch first.(type) {
		case time.Time:
			kind, arrays = "timestamp", append(arrays, column[time.Time](rows, i))
		case int64:
			kind, arrays = "bigint", append(arrays, column[int64](rows, i))
		default:
			kind, arrays = "text", append(arrays, column[string](rows, i))
		}
		parameters = append(parameters, "$"+strconv.Itoa(i+1)+"::"+kind+"[]")
	}
	return "unnest(" + strings.Join(parameters, ", ") + ")", arrays
}

func column[T string | int64 | time.Time](rows []Values, i int) []T {
	all := make([]T, len(rows))
	for n, row := range rows {
		all[n] = row[i].(T)
	}
	return all
}

// Placeholders returns ($1,$2) and so on, for n arguments after the first few.
func Placeholders(after, n int) string {
	numbered := make([]string, n)
	for i := range numbered {
		numbered[i] = "$" + strconv.Itoa(after+i+1)
	}
	return "(" + strings.Join(numbered, ",") + ")"
}

// Query returns what scan makes of each row.
func Query[T any](ctx context.Context, s *Store, scan func(*sql.Rows, *T) error, text string, args ...any) ([]T, error) {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	return QueryIn(ctx, s.DB, scan, text, args...)
}

// Querier is the pool or a transaction.
type Querier interface {
	QueryContext(ctx context.Context, text string, args ...any) (*sql.Rows, error)
}

// QueryIn is Query in a transaction, or with a deadline of the caller's.
func QueryIn[T any](ctx context.Context, db Querier, scan func(*sql.Rows, *T) error, text string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, text, args...)
	if err != nil {
		return nil, Unavailable(err)
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var one T
		if err := scan(rows, &one); err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, Unavailable(rows.Err())
}

// Exec runs one statement.
func (s *Store) Exec(ctx context.Context, text string, args ...any) error {
	ctx, cancel := context.WithTimeout(ctx, s.Timeout())
	defer cancel()
	_, err := s.DB.ExecContext(ctx, text, args...)
	return Unavailable(err)
}

// Count returns the number that a query gives.
func (s *Store) Count(ctx context.Context, text string, args ...any) (int, error) {
	counts, err := Query(ctx, s, func(row *sql.Rows, n *int) error { return row.Scan(n) }, text, args...)
	if err != nil {
		return 0, err
	}
	return counts[0], nil
}

// FirstTime returns the time in a query's first row, or the zero time.
func (s *Store) FirstTime(ctx context.Context, text string) (time.Time, error) {
	times, err := Query(ctx, s, func(row *sql.Rows, at *time.Time) error { return row.Scan(at) }, text)
	if len(times) == 0 {
		return time.Time{}, err
	}
	return times[0].UTC(), err
}

// IsStorable reports whether PostgreSQL takes the text. It fails on any other, which would look like an outage.
func IsStorable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

// Storable mends text that PostgreSQL would not take.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "?"), "\x00", "?")
}

// maxLabel is the longest id that Domibus allows, and short enough for an index.
const maxLabel = 255

// Label makes an outsider's text fit a column that is only searched by.
func Label(text string) string {
	letters := []rune(Storable(text))
	return string(letters[:min(len(letters), maxLabel)])
}

// Only returns a query's first row, or ErrMissing.
func Only[T any](found []T, err error) (first T, _ error) {
	if err != nil || len(found) == 0 {
		return first, cmp.Or(err, ErrMissing)
	}
	return found[0], nil
}

// WroteRow turns the result of a statement that changed nothing into ErrChanged.
func WroteRow(result sql.Result, err error) error {
	if err != nil {
		return err
	}
	rows, err := result.RowsAffected()
	if err == nil && rows == 0 {
		return ErrChanged
	}
	return err
}

// OrNull stores the zero time as NULL.
func OrNull(t time.Time) sql.NullTime { return sql.NullTime{Time: t.UTC(), Valid: !t.IsZero()} }

// Why a read finds nothing, or a write does nothing.
var (
	ErrMissing = errors.New("no such row")
	ErrChanged = errors.New("another request wrote it first")
)

// Executor is a pool or a transaction.
type Executor interface {
	ExecContext(ctx context.Context, text string, args ...any) (sql.Result, error)
}

// MaxRaces bounds the tries of a compare-and-swap. Each lost race means that another change got through,
// and repeats change nothing.
const MaxRaces = 50
