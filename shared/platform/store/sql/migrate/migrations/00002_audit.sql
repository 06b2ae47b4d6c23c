-- +goose Up

CREATE TABLE audit_records (
    id         text PRIMARY KEY,
    at         timestamp NOT NULL,
    action     text NOT NULL, -- the type of the event that announces it
    actor      text NOT NULL, -- person:<platform id>, service:<pid> or anonymous
    subject    text NOT NULL, -- the platform id of whoever the data is about, or empty
    service    text NOT NULL,
    ticket     text NOT NULL, -- the ticket's hash
    details    text NOT NULL, -- JSON
    request_id text NOT NULL
);
CREATE INDEX audit_records_by_time ON audit_records (at);
CREATE INDEX audit_records_by_subject ON audit_records (subject, at);

-- Events that the broker has not yet accepted.
CREATE TABLE outbox (
    id           text PRIMARY KEY,
    at           timestamp NOT NULL,
    type         text NOT NULL,
    data         text NOT NULL,
    trace_parent text NOT NULL,
    due_at       timestamp NOT NULL -- when a relay may next take it
);
CREATE INDEX outbox_by_due ON outbox (due_at);

-- Events that the broker gave up on.
CREATE TABLE dead_letters (
    source      text NOT NULL,
    id          text NOT NULL,
    destination text NOT NULL,
    at          timestamp NOT NULL,
    type        text NOT NULL,
    status      text NOT NULL,
    data        text NOT NULL,
    PRIMARY KEY (source, id, destination)
);
