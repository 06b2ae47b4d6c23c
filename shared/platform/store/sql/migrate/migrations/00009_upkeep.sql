-- +goose Up

-- Housekeeping sets these when it links a record into the chain.
ALTER TABLE audit_records ADD COLUMN position bigint;
ALTER TABLE audit_records ADD COLUMN salt text NOT NULL DEFAULT ''; -- empty again once anonymised
ALTER TABLE audit_records ADD COLUMN commitment text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN link text NOT NULL DEFAULT '';
CREATE UNIQUE INDEX audit_records_by_position ON audit_records (position) WHERE position IS NOT NULL;
CREATE INDEX audit_records_to_link ON audit_records (at, id) WHERE position IS NULL;
CREATE INDEX audit_records_to_anonymise ON audit_records (at, id) WHERE salt <> '';

-- These are copied from the details, for finding. Older records get them when they are linked.
ALTER TABLE audit_records ADD COLUMN exchange text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN institution text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN user_name text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN address text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN action_type text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN resource_type text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN resource_id text NOT NULL DEFAULT '';
ALTER TABLE audit_records ADD COLUMN status text NOT NULL DEFAULT '';

-- Each filter has an index in the order of the lists. A partial one costs a sign-in nothing.
DROP INDEX audit_records_by_time;
DROP INDEX audit_records_by_subject;
CREATE INDEX audit_records_by_time ON audit_records (at, id);
CREATE INDEX audit_records_by_subject ON audit_records (subject, at, id);
CREATE INDEX audit_records_by_action ON audit_records (action, at, id);
CREATE INDEX audit_records_by_actor ON audit_records (actor, at, id);
CREATE INDEX audit_records_by_service ON audit_records (service, at, id) WHERE service <> '';
CREATE INDEX audit_records_by_exchange ON audit_records (exchange, at, id) WHERE exchange <> '';
CREATE INDEX audit_records_by_institution ON audit_records (institution, at, id) WHERE institution <> '';
CREATE INDEX audit_records_by_user_name ON audit_records (user_name, at, id) WHERE user_name <> '';
CREATE INDEX audit_records_by_address ON audit_records (address, at, id) WHERE address <> '';
CREATE INDEX audit_records_by_action_type ON audit_records (action_type, at, id) WHERE action_type <> '';
CREATE INDEX audit_records_by_resource_type ON audit_records (resource_type, at, id) WHERE resource_type <> '';
CREATE INDEX audit_records_by_resource_id ON audit_records (resource_id, at, id) WHERE resource_id <> '';
CREATE INDEX audit_records_by_status ON audit_records (status, at, id) WHERE status <> '';

CREATE TABLE audit_checkpoints (
    number    bigint PRIMARY KEY,
    at        timestamp NOT NULL,
    position  bigint NOT NULL,
    link      text NOT NULL,
    horizon   timestamp, -- records older than this may be anonymised
    signer    text NOT NULL, -- the key's fingerprint
    signature text NOT NULL
);

-- Whoever extends the chain updates this row first.
CREATE TABLE audit_lock (turns bigint NOT NULL);
INSERT INTO audit_lock VALUES (0);

CREATE TABLE volumes (
    hour    timestamp NOT NULL,
    measure text NOT NULL,
    amount  bigint NOT NULL,
    PRIMARY KEY (hour, measure)
);
CREATE INDEX exchanges_failed ON exchanges (created_at) WHERE state = 'failed';

-- The last run of each job, and of each classifier's synchronisation.
CREATE TABLE job_runs (
    job        text PRIMARY KEY,
    started_at timestamp NOT NULL,
    ended_at   timestamp,
    failure    text NOT NULL
);

-- One row, because some rules hold between settings.
CREATE TABLE settings (
    revision integer NOT NULL,
    document text NOT NULL -- JSON: what differs from the config
);
INSERT INTO settings VALUES (0, '{}');
