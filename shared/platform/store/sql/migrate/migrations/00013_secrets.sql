-- +goose Up

-- Changing a row changes every identifier that is derived from it.
CREATE TABLE secrets (
    name  text PRIMARY KEY,
    value text NOT NULL
);
