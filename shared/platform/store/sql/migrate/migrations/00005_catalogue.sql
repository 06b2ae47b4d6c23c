-- +goose Up

-- The document is the entry, as JSON, whatever its kind.
CREATE TABLE catalogue_entries (
    kind       text NOT NULL,
    id         text NOT NULL,
    revision   integer NOT NULL,
    lookup     text NOT NULL, -- what it is found by besides its id: an evidence type's classification
    format     integer NOT NULL,
    document   text NOT NULL,
    changed_at timestamp NOT NULL,
    changed_by text NOT NULL,
    PRIMARY KEY (kind, id)
);
CREATE INDEX catalogue_entries_by_lookup ON catalogue_entries (kind, lookup);

-- Every revision, the current one too. A transformation's versions are among them.
CREATE TABLE catalogue_history (
    kind       text NOT NULL,
    id         text NOT NULL,
    revision   integer NOT NULL,
    format     integer NOT NULL,
    document   text NOT NULL,
    changed_at timestamp NOT NULL,
    changed_by text NOT NULL,
    PRIMARY KEY (kind, id, revision),
    FOREIGN KEY (kind, id) REFERENCES catalogue_entries (kind, id) ON DELETE CASCADE
);

-- A writer updates the one row first, so that it checks links against a catalogue that holds still.
CREATE TABLE catalogue_lock (
    turns bigint NOT NULL
);
INSERT INTO catalogue_lock VALUES (0);
