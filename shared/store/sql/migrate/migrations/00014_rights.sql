-- +goose Up

-- The release before goes on writing while this runs, so every new column has a default.

-- Whether a link added the code to a party that was there before.
ALTER TABLE identifiers ADD COLUMN joined boolean NOT NULL DEFAULT false;

-- The parties that a code has left.
CREATE TABLE former_identifiers (
    scheme      text NOT NULL,
    code        text NOT NULL,
    party_id    text NOT NULL REFERENCES parties (id),
    by_operator boolean NOT NULL, -- if so, the register cannot link them again
    PRIMARY KEY (scheme, code, party_id)
);
CREATE INDEX former_identifiers_by_party ON former_identifiers (party_id);

-- assurance is that of the sign-in in which the row was set. link is SCHEME:CODE, if that sign-in rested on a link.
ALTER TABLE profiles ADD COLUMN assurance text NOT NULL DEFAULT '';
ALTER TABLE profiles ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE consents ADD COLUMN assurance text NOT NULL DEFAULT '';
ALTER TABLE consents ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE mandates ADD COLUMN link text NOT NULL DEFAULT '';
ALTER TABLE mandates ADD COLUMN grantor_code text NOT NULL DEFAULT ''; -- a personal code

-- A block that is stored already counts as internal staff's.
ALTER TABLE administrators ADD COLUMN blocked_by_institution boolean NOT NULL DEFAULT false;
