-- +goose Up

-- An institution's requests, and those whose documents wait for its staff, are few among all.
CREATE INDEX exchanges_by_portal ON exchanges (portal, created_at, id) WHERE portal <> '';
CREATE INDEX exchanges_for_staff ON exchanges (created_at, id) WHERE simplified AND NOT anonymised;
