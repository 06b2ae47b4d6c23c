-- +goose Up

-- The release before goes on writing while this runs, so every new column has a default.

-- Whether a link added the code to a party that was there before.
ALTER TABLE identifiers ADD COLUMN joined boolean NOT NULL DEFAULT false;

-- The parties that a code has left, to which it returns if the register goes back on a correction.
CREATE TABLE former_identifiers (
    scheme   text NOT NULL,
    code     text NOT NULL,
    party_id text NOT NULL REFERENCES parties (id),
    owned    boolean NOT NULL, -- whether the party was this code's own
    PRIMARY KEY (scheme, code, party_id)
);

-- Pairs of codes that an operator has said are two people's. The weightier comes first.
CREATE TABLE barred_links (
    code         text NOT NULL,
    scheme       text NOT NULL,
    other_code   text NOT NULL,
    other_scheme text NOT NULL,
    PRIMARY KEY (code, scheme, other_code, other_scheme)
);

-- assurance is that of the sign-in in which the row was set. If that rested on a link, link has
-- the scheme and code that it proved and those that it was linked to, one to a line.
ALTER TABLE profiles ADD COLUMN assurance text NOT NULL DEFAULT '';
ALTER TABLE profiles ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE consents ADD COLUMN assurance text NOT NULL DEFAULT '';
ALTER TABLE consents ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE mandates ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE mandates ADD COLUMN grantor_code text NOT NULL DEFAULT ''; -- a personal code

-- A block that is stored already counts as internal staff's.
ALTER TABLE administrators ADD COLUMN blocked_by_institution boolean NOT NULL DEFAULT false;
