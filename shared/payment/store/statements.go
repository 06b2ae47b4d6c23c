package paymentstore

import (
	"context"
	"database/sql"

	"github.com/vartai-gateway/vartai/shared/payment"
	sqlstore "github.com/vartai-gateway/vartai/shared/platform/store/sql"
)

// KeepPage notes that a page of a statement has been booked.
func (s *Store) KeepPage(ctx context.Context, page payment.Page) error {
	return s.Exec(ctx, `INSERT INTO statement_pages (statement, page, is_last) VALUES ($1, $2, $3)
		ON CONFLICT (statement, page) DO UPDATE SET is_last = excluded.is_last`, page.Set, page.Number, page.Last)
}

// UnreadPage returns the first page of a statement that has not been booked, or 0 if all have.
func (s *Store) UnreadPage(ctx context.Context, set string) (int, error) {
	pages, err := sqlstore.Query(ctx, s.Store, func(row *sql.Rows, p *payment.Page) error { return row.Scan(&p.Number, &p.Last) },
		`SELECT page, is_last FROM statement_pages WHERE statement = $1 ORDER BY page`, set)
	for i, page := range pages {
		if page.Number != i+1 {
			return i + 1, err
		}
	}
	if len(pages) > 0 && pages[len(pages)-1].Last {
		return 0, err
	}
	return len(pages) + 1, err
}
