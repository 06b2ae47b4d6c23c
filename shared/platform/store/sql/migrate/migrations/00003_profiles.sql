-- +goose Up

CREATE TABLE profiles (
    party_id       text PRIMARY KEY REFERENCES parties (id),
    address        text NOT NULL,
    email          text NOT NULL,
    email_verified boolean NOT NULL,
    phone          text NOT NULL,
    phone_verified boolean NOT NULL
);

CREATE TABLE consents (
    party_id    text NOT NULL REFERENCES parties (id),
    institution text NOT NULL,
    additional  boolean NOT NULL, -- whether it covers the items that need a tick
    granted_at  timestamp NOT NULL,
    PRIMARY KEY (party_id, institution)
);

CREATE TABLE mandates (
    id           text PRIMARY KEY,
    company_code text NOT NULL,
    company_name text NOT NULL,
    holder_code  text NOT NULL, -- a personal code
    holder_name  text NOT NULL,
    service      text NOT NULL, -- a pid, or empty for a general mandate
    first_day    text NOT NULL, -- YYYY-MM-DD in Vilnius
    last_day     text NOT NULL,
    assurance    text NOT NULL, -- of the sign-in in which it was granted
    revoked_at   timestamp
);
CREATE INDEX mandates_by_holder ON mandates (holder_code);
CREATE INDEX mandates_by_company ON mandates (company_code);
