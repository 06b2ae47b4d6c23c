rule_files: [alerts.yaml]
tests:
  - name: a healthy installation, with refusals, an idle replica, a slow partner and a rotated certificate
    interval: 1m
    input_series:
      - {series: 'vartai_request_duration_seconds_count{function="gateway", outcome="ok"}', values: 0+1000x70}
      - {series: 'vartai_request_duration_seconds_count{function="ticket-issue", outcome="refused"}', values: 0+500x70}
      - {series: vartai_requests_without_address_total, values: 0+10x70}
      - {series: 'vartai_request_duration_seconds_count{function="sign-in", outcome="failed"}', values: 0+1x70}
      - {series: 'vartai_request_duration_seconds_bucket{function="gateway", le="0.1"}', values: 0+990x70}
      - {series: 'vartai_request_duration_seconds_bucket{function="gateway", le="+Inf"}', values: 0+1000x70}
      - {series: 'vartai_watch_time_seconds{instance="a"}', values: 1+60x70}
      - {series: 'vartai_watch_time_seconds{instance="idle"}', values: 0+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="a", outbox="audit"}', values: 5+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="idle", outbox="audit"}', values: 900+0x70}
      - {series: 'vartai_dead_letters_last_hour{instance="a"}', values: 0+0x70}
      - {series: 'vartai_payments_flagged{instance="a"}', values: 0+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="a", outbox="evidence"}', values: 600+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="idle", outbox="evidence"}', values: 3600+0x70}
      - {series: 'vartai_evidence_flagged_last_day{instance="a"}', values: 0+0x70}
      - {series: 'vartai_evidence_flagged_last_day{instance="idle"}', values: 3+0x70}
      - {series: 'vartai_certificate_expiry_seconds{instance="a", kind="bank", owner="b", key="old"}', values: 1+0x70}
      - {series: 'vartai_certificate_expiry_seconds{instance="a", kind="bank", owner="b", key="new"}', values: 9000000+0x70}
    alert_rule_test:
      - {alertname: VartaiErrors, eval_time: 65m}
      - {alertname: VartaiLatency, eval_time: 65m}
      - {alertname: VartaiNoClientAddress, eval_time: 65m}
      - {alertname: VartaiOutboxAge, eval_time: 65m}
      - {alertname: VartaiDeadLetters, eval_time: 65m}
      - {alertname: VartaiCertificateExpiry, eval_time: 65m}
      - {alertname: VartaiHousekeepingSilent, eval_time: 65m}
      - {alertname: VartaiPaymentsFlagged, eval_time: 65m}
      - {alertname: VartaiEvidenceWaiting, eval_time: 65m}
      - {alertname: VartaiEvidenceFlagged, eval_time: 65m}

  - name: everything wrong
    interval: 1m
    input_series:
      - {series: 'vartai_request_duration_seconds_count{function="gateway", outcome="ok"}', values: 0+1000x70}
      - {series: 'vartai_request_duration_seconds_count{function="sign-in", outcome="failed"}', values: 0+20x70}
      - {series: vartai_requests_without_address_total, values: 0+990x70}
      - {series: 'vartai_request_duration_seconds_bucket{function="gateway", le="1"}', values: 0+900x70}
      - {series: 'vartai_request_duration_seconds_bucket{function="gateway", le="5"}', values: 0+1000x70}
      - {series: 'vartai_request_duration_seconds_bucket{function="gateway", le="+Inf"}', values: 0+1000x70}
      - {series: 'vartai_watch_time_seconds{instance="a"}', values: 0+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="a", outbox="audit"}', values: 400+0x70}
      - {series: 'vartai_dead_letters_last_hour{instance="a"}', values: 2+0x70}
      - {series: 'vartai_payments_flagged{instance="a"}', values: 1+0x70}
      - {series: 'vartai_outbox_age_seconds{instance="a", outbox="evidence"}', values: 1000+0x70}
      - {series: 'vartai_evidence_flagged_last_day{instance="a"}', values: 1+0x70}
      - {series: 'vartai_certificate_expiry_seconds{instance="a", kind="bank", owner="b"}', values: 86400+0x70}
    alert_rule_test:
      - alertname: VartaiErrors
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: More than 1% of public requests fail on our side.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaierrors
      - alertname: VartaiLatency
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: One public request in twenty takes over a second.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartailatency
      - alertname: VartaiOutboxAge
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: critical, outbox: audit}
            exp_annotations:
              summary: The audit outbox has an entry that is over five minutes old.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaioutboxage
      - alertname: VartaiDeadLetters
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The broker gave up on an event in the last hour.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaideadletters
      - alertname: VartaiCertificateExpiry
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, kind: bank, owner: b}
            exp_annotations:
              summary: The certificate of bank b has under 30 days left.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaicertificateexpiry
      - alertname: VartaiHousekeepingSilent
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Housekeeping has not reported, so the outbox and certificate alerts are blind.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaihousekeepingsilent
      - alertname: VartaiPaymentsFlagged
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A payment waits for an operator.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaipaymentsflagged
      - alertname: VartaiEvidenceWaiting
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: An evidence message has waited for over fifteen minutes.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaievidencewaiting
      - alertname: VartaiEvidenceFlagged
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: An evidence message could not be read, was not expected or was not delivered in the last day.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartaievidenceflagged
      - alertname: VartaiNoClientAddress
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Most requests come with no client address, so the limits and the audit trail cannot tell callers apart.
              runbook_url: https://github.com/vartai-gateway/vartai/blob/main/docs/runbooks.md#vartainoclientaddress
