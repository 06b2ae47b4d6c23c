-- +goose NO TRANSACTION
-- +goose Up

-- Pairs a sign-in's approval with the session that was restored from it. A build that fails leaves
-- an unusable index behind, so it is dropped first.
DROP INDEX CONCURRENTLY IF EXISTS audit_restores_by_ticket;
CREATE INDEX CONCURRENTLY audit_restores_by_ticket ON audit_records (ticket) WHERE action = 'lt.vartai.session.restored.v1';
