-- +goose Up

-- The pages of bank statements that have been booked. A statement is named by a digest.
CREATE TABLE statement_pages (
    statement text    NOT NULL,
    page      integer NOT NULL,
    is_last   boolean NOT NULL,
    PRIMARY KEY (statement, page)
);
