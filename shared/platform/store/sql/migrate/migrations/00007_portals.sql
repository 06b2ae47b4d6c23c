-- +goose Up

-- A portal's secrets are beside the catalogue, so that no export or history holds them.
CREATE TABLE portal_keys (
    portal     text PRIMARY KEY,
    hash       text NOT NULL,   -- SHA-256 of the API key, which is random and needs no slower one
    generation bigint NOT NULL, -- a token is good only in the generation that it was issued in
    made_at    timestamp NOT NULL
);

CREATE TABLE ser_links (
    portal       text NOT NULL,
    procedure_id text NOT NULL,
    link         text NOT NULL UNIQUE, -- the institution publishes it, so it must be shown again
    PRIMARY KEY (portal, procedure_id)
);
