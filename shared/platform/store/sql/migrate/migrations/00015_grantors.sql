-- +goose Up

-- The audit trail knows who granted each mandate. This is apart from the new columns so that it holds no table's lock.
UPDATE mandates SET grantor_code = coalesce((
    SELECT max(grantor.code)
    FROM identifiers company
    JOIN audit_records a ON a.subject = company.party_id
    JOIN identifiers grantor ON grantor.party_id = substr(a.actor, length('person:') + 1)
    WHERE company.scheme = 'lt-company-code' AND company.code = mandates.company_code AND grantor.scheme = 'lt-personal-code'
        AND a.action = 'lt.vartai.mandate.granted.v1' AND a.details LIKE '%"' || mandates.id || '"%'), '')
WHERE grantor_code = '' AND revoked_at IS NULL;
