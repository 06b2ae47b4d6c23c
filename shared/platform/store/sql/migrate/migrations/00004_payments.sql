-- +goose Up

-- The document is the payment. The other columns are copied from it, for finding and summing.
CREATE TABLE payments (
    id          text PRIMARY KEY,
    page_key    text NOT NULL UNIQUE,
    fingerprint text NOT NULL UNIQUE, -- of the order, so that a repeated request finds its payment
    contract    text NOT NULL,
    correlation text NOT NULL,
    cents       bigint NOT NULL, -- as ordered, without commission
    currency    text NOT NULL,
    created_at  timestamp NOT NULL,
    state       text NOT NULL,
    flagged     boolean NOT NULL,
    paid_at     timestamp,
    wake_at     timestamp, -- when it expires, or the service is next to be told
    version     integer NOT NULL,
    document    text NOT NULL
);
CREATE INDEX payments_by_correlation ON payments (contract, correlation);
CREATE INDEX payments_by_time ON payments (created_at, id);
CREATE INDEX payments_by_paid ON payments (paid_at) WHERE paid_at IS NOT NULL;
CREATE INDEX payments_by_wake ON payments (wake_at) WHERE wake_at IS NOT NULL;
CREATE INDEX payments_flagged ON payments (id) WHERE flagged;

CREATE TABLE payment_stamps (
    stamp      text PRIMARY KEY,
    payment_id text NOT NULL REFERENCES payments (id)
);

CREATE TABLE payment_history (
    payment_id text NOT NULL REFERENCES payments (id),
    version    integer NOT NULL,
    step       integer NOT NULL,
    at         timestamp NOT NULL,
    what       text NOT NULL,
    detail     text NOT NULL,
    state      text NOT NULL,
    PRIMARY KEY (payment_id, version, step)
);

-- Answers that a bank signed, for a stamp that is not ours.
CREATE TABLE stray_answers (
    id          text PRIMARY KEY, -- a hash of the message
    at          timestamp NOT NULL,
    document    text NOT NULL,
    resolution  text -- an operator's note
);
