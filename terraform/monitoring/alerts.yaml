# Prometheus alert rules. docs/runbooks.md has a section for each.
groups:
  - name: vartai
    rules:
      - alert: VartaiErrors
        expr: >-
          sum(rate(vartai_request_duration_seconds_count{outcome="failed", route!~"POST /events.*"}[5m]))
          / sum(rate(vartai_request_duration_seconds_count{function="gateway"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: More than 1% of public requests fail on our side.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaierrors

      - alert: VartaiLatency
        expr: >-
          histogram_quantile(0.95, sum by (le) (rate(vartai_request_duration_seconds_bucket{function="gateway"}[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One public request in twenty takes over a second.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartailatency

      - alert: VartaiNoClientAddress
        expr: >-
          sum(rate(vartai_requests_without_address_total[5m]))
          / sum(rate(vartai_request_duration_seconds_count{function="gateway"}[5m])) > 0.5
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Most requests come with no client address, so the limits and the audit trail cannot tell callers apart.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartainoclientaddress

      # Several replicas may have reported. One that has gone idle keeps its last value, so this
      # and the next rules take the replica that looked last.
      - record: vartai:latest_watch
        expr: topk(1, vartai_watch_time_seconds)

      - alert: VartaiOutboxAge
        expr: max by (outbox) (vartai_outbox_age_seconds{outbox!="evidence"} and on (instance) vartai:latest_watch) > 300
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The {{ $labels.outbox }} outbox has an entry that is over five minutes old.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaioutboxage

      - alert: VartaiDeadLetters
        expr: max(vartai_dead_letters_last_hour and on (instance) vartai:latest_watch) > 0
        labels: {severity: warning}
        annotations:
          summary: The broker gave up on an event in the last hour.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaideadletters

      - alert: VartaiPaymentsFlagged
        expr: max(vartai_payments_flagged and on (instance) vartai:latest_watch) > 0
        labels: {severity: warning}
        annotations:
          summary: A payment waits for an operator.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaipaymentsflagged

      # Another state's gateway may be slow for minutes, which nobody here can mend.
      - alert: VartaiEvidenceWaiting
        expr: max(vartai_outbox_age_seconds{outbox="evidence"} and on (instance) vartai:latest_watch) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: An evidence message has waited for over fifteen minutes.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaievidencewaiting

      - alert: VartaiEvidenceFlagged
        expr: max(vartai_evidence_flagged_last_day and on (instance) vartai:latest_watch) > 0
        labels: {severity: warning}
        annotations:
          summary: An evidence message could not be read, was not expected or was not delivered in the last day.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaievidenceflagged

      # Of an owner's certificates only the longest-lived counts, so a rotation ends the alert.
      - alert: VartaiCertificateExpiry
        expr: max by (kind, owner) (vartai_certificate_expiry_seconds and on (instance) vartai:latest_watch) - time() < 30 * 86400
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: The certificate of {{ $labels.kind }} {{ $labels.owner }} has under 30 days left.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaicertificateexpiry

      - alert: VartaiHousekeepingSilent
        expr: time() - max(vartai_watch_time_seconds) > 300 or absent(vartai_watch_time_seconds)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Housekeeping has not reported, so the outbox and certificate alerts are blind.
          runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaihousekeepingsilent
