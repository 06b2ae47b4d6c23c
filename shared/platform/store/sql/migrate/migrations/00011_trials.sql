-- +goose Up

-- Tests of distributions. Each has its saved run, and each administrator's latest.
CREATE TABLE distribution_trials (
    id            text PRIMARY KEY,
    evidence_type text NOT NULL,
    distribution  text NOT NULL,
    saved         boolean NOT NULL,
    ran_at        timestamp NOT NULL,
    ran_by        text NOT NULL,
    format        integer NOT NULL,
    outcome       text NOT NULL -- JSON: the keys and checksums of sealed files, which expire as any other
);
