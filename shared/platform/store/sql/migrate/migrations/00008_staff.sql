-- +goose Up

CREATE TABLE administrators (
    id            text PRIMARY KEY,
    personal_code text NOT NULL UNIQUE,
    institution   text NOT NULL, -- a catalogue id, or empty for an internal administrator
    first_name    text NOT NULL,
    last_name     text NOT NULL,
    email         text NOT NULL UNIQUE,
    rights        text NOT NULL, -- separated by spaces
    blocked       boolean NOT NULL,
    password_hash text NOT NULL, -- empty outside the sandbox
    sessions_from timestamp,     -- a sign-in up to this time is void
    signed_in_at  timestamp,
    revision      integer NOT NULL,
    changed_at    timestamp NOT NULL,
    changed_by    text NOT NULL
);

-- A writer updates the one row first, so that two managers cannot block each other at once.
CREATE TABLE administrators_lock (
    turns bigint NOT NULL
);
INSERT INTO administrators_lock VALUES (0);
