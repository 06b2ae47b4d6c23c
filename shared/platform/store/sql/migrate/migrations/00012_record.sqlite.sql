-- +goose Up

-- As for PostgreSQL. The two have no function in common that reads a document.
CREATE INDEX audit_records_by_ticket ON audit_records (ticket, action)
    WHERE action = 'lt.vartai.sign-in.allowed.v1' OR action = 'lt.vartai.sign-in.collected.v1';
CREATE INDEX payments_by_payer ON payments (json_extract(document, '$.order.third_party.payerCode'), created_at, id)
    WHERE json_extract(document, '$.order.third_party.payerCode') <> '';
