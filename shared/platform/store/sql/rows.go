package sqlstore

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// values are the arguments of one row. database/sql takes them untyped.
type values = []any

// rowsAtOnce is small because SQLite's driver takes quadratic time to bind numbered arguments.
const rowsAtOnce = 32

// insertNew adds rows, and skips those whose key is there already.
func insertNew(ctx context.Context, tx *sql.Tx, into string, rows []values) error {
	for chunk := range slices.Chunk(rows, rowsAtOnce) {
		var args values
		tuples := make([]string, len(chunk))
		for i, row := range chunk {
			tuples[i], args = placeholders(len(args), len(row)), append(args, row...)
		}
		text := "INSERT INTO " + into + " VALUES " + strings.Join(tuples, ",") + " ON CONFLICT DO NOTHING" //nolint:gosec // only placeholders are joined
		if _, err := tx.ExecContext(ctx, text, args...); err != nil {
			return err
		}
	}
	return nil
}

// unnest gives PostgreSQL any number of rows as one array for each column, so that the statement is
// always the same and is prepared once. A value is a string, an int64 or a time.
func unnest(rows []values) (source string, arrays values) {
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

func column[T string | int64 | time.Time](rows []values, i int) []T {
	all := make([]T, len(rows))
	for n, row := range rows {
		all[n] = row[i].(T)
	}
	return all
}

// placeholders returns ($1,$2) and so on, for n arguments after the first few.
func placeholders(after, n int) string {
	numbered := make([]string, n)
	for i := range numbered {
		numbered[i] = "$" + strconv.Itoa(after+i+1)
	}
	return "(" + strings.Join(numbered, ",") + ")"
}

// query returns what scan makes of each row.
func query[T any](ctx context.Context, s *Store, scan func(*sql.Rows, *T) error, text string, args ...any) ([]T, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	return queryIn(ctx, s.DB, scan, text, args...)
}

// querier is the pool or a transaction.
type querier interface {
	QueryContext(ctx context.Context, text string, args ...any) (*sql.Rows, error)
}

func queryIn[T any](ctx context.Context, db querier, scan func(*sql.Rows, *T) error, text string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, text, args...)
	if err != nil {
		return nil, unavailable(err)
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
	return all, unavailable(rows.Err())
}

func (s *Store) exec(ctx context.Context, text string, args ...any) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	_, err := s.DB.ExecContext(ctx, text, args...)
	return unavailable(err)
}

func (s *Store) count(ctx context.Context, text string, args ...any) (int, error) {
	counts, err := query(ctx, s, func(row *sql.Rows, n *int) error { return row.Scan(n) }, text, args...)
	if err != nil {
		return 0, err
	}
	return counts[0], nil
}

// firstTime returns the time in a query's first row, or the zero time.
func (s *Store) firstTime(ctx context.Context, text string) (time.Time, error) {
	times, err := query(ctx, s, func(row *sql.Rows, at *time.Time) error { return row.Scan(at) }, text)
	if len(times) == 0 {
		return time.Time{}, err
	}
	return times[0].UTC(), err
}

// isStorable reports whether PostgreSQL takes the text. It fails on any other, which would look like an outage.
func isStorable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

// storable mends text that PostgreSQL would not take.
func storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "?"), "\x00", "?")
}

// maxLabel is the longest id that Domibus allows, and short enough for an index.
const maxLabel = 255

// label makes an outsider's text fit a column that is only searched by.
func label(text string) string {
	letters := []rune(storable(text))
	return string(letters[:min(len(letters), maxLabel)])
}

// only returns a query's first row, or ErrMissing.
func only[T any](found []T, err error) (first T, _ error) {
	if err != nil || len(found) == 0 {
		return first, cmp.Or(err, ErrMissing)
	}
	return found[0], nil
}

func wroteRow(result sql.Result, err error) error {
	if err != nil {
		return err
	}
	rows, err := result.RowsAffected()
	if err == nil && rows == 0 {
		return ErrChanged
	}
	return err
}

func orNull(t time.Time) sql.NullTime { return sql.NullTime{Time: t.UTC(), Valid: !t.IsZero()} }
