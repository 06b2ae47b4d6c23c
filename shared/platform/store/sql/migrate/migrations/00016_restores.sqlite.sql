-- +goose Up

-- As for PostgreSQL, which must build it without a lock.
CREATE INDEX audit_restores_by_ticket ON audit_records (ticket) WHERE action = 'lt.vartai.session.restored.v1';
