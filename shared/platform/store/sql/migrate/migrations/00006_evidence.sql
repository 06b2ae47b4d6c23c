-- +goose Up

-- The document is the exchange. The other columns are copied from it, for finding and listing.
CREATE TABLE exchanges (
    id            text PRIMARY KEY,
    side          text NOT NULL,
    page_key      text UNIQUE, -- the hash of the secret in its pages' address
    conversation  text NOT NULL,
    country       text NOT NULL, -- of the other state
    procedure     text NOT NULL,
    evidence_type text NOT NULL,
    requester     text NOT NULL,
    issuer        text NOT NULL,
    portal        text NOT NULL, -- or empty, when we provide
    simplified    boolean NOT NULL,
    person        text NOT NULL, -- the subject's platform id, until it is anonymised
    state         text NOT NULL,
    created_at    timestamp NOT NULL,
    ended_at      timestamp,
    wake_at       timestamp,
    anonymised    boolean NOT NULL,
    version       integer NOT NULL,
    document      text NOT NULL
);
CREATE INDEX exchanges_by_time ON exchanges (side, created_at, id);
CREATE INDEX exchanges_by_conversation ON exchanges (conversation);
CREATE INDEX exchanges_by_person ON exchanges (person, created_at) WHERE person <> '';
CREATE INDEX exchanges_by_wake ON exchanges (wake_at) WHERE wake_at IS NOT NULL;
CREATE INDEX exchanges_to_anonymise ON exchanges (ended_at) WHERE NOT anonymised;

CREATE TABLE exchange_history (
    exchange_id text NOT NULL REFERENCES exchanges (id),
    version     integer NOT NULL,
    step        integer NOT NULL,
    at          timestamp NOT NULL,
    what        text NOT NULL,
    detail      text NOT NULL,
    PRIMARY KEY (exchange_id, version, step)
);

-- The EDM ids of the requests that came, so that none is processed twice.
CREATE TABLE evidence_requests (
    request_id  text NOT NULL,
    party       text NOT NULL, -- the access point, so that no state can use up another's id
    exchange_id text NOT NULL REFERENCES exchanges (id),
    PRIMARY KEY (request_id, party)
);

-- A message's parts are in the file store. One that we send to ourselves has two rows.
CREATE TABLE evidence_messages (
    id           text NOT NULL,
    incoming     boolean NOT NULL,
    conversation text NOT NULL,
    exchange_id  text NOT NULL, -- or empty
    state        text NOT NULL,
    flagged      boolean NOT NULL,
    stored_at    timestamp NOT NULL,
    wake_at      timestamp,
    version      integer NOT NULL,
    document     text NOT NULL,
    PRIMARY KEY (id, incoming)
);
CREATE INDEX evidence_messages_by_conversation ON evidence_messages (conversation, stored_at);
CREATE INDEX evidence_messages_by_wake ON evidence_messages (incoming, wake_at) WHERE wake_at IS NOT NULL;
CREATE INDEX evidence_messages_flagged ON evidence_messages (stored_at) WHERE flagged;
