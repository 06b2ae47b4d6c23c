-- +goose Up

-- A party is a person or a company. Its id is the `id` that services receive.
CREATE TABLE parties (
    id         text PRIMARY KEY,
    created_at timestamp NOT NULL -- UTC, as in every table
);

CREATE TABLE identifiers (
    scheme   text NOT NULL, -- a VIISP attribute, such as lt-personal-code
    code     text NOT NULL,
    party_id text NOT NULL REFERENCES parties (id),
    PRIMARY KEY (scheme, code)
);
CREATE INDEX identifiers_by_party ON identifiers (party_id);
