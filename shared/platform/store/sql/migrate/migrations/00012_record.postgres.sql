-- +goose NO TRANSACTION
-- +goose Up

-- The release before goes on writing while these are built. A build that fails leaves an
-- unusable index behind, so each is dropped first.

-- Pairs a sign-in's collection with its approval, which says who acted.
DROP INDEX CONCURRENTLY IF EXISTS audit_records_by_ticket;
CREATE INDEX CONCURRENTLY audit_records_by_ticket ON audit_records (ticket, action)
    WHERE action = 'lt.vartai.sign-in.allowed.v1' OR action = 'lt.vartai.sign-in.collected.v1';

-- An expression also covers what the release before writes, which a new column would not. It must
-- never refuse a payment: so it is cut short, and does not parse JSON, which fails on \u0000.
DROP INDEX CONCURRENTLY IF EXISTS payments_by_payer;
CREATE INDEX CONCURRENTLY payments_by_payer
    ON payments (left(split_part(split_part(document, '"payerCode":"', 2), '"', 1), 64), created_at, id)
    WHERE left(split_part(split_part(document, '"payerCode":"', 2), '"', 1), 64) <> '';
