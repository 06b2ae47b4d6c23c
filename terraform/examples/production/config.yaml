# Copy this into your config_dir, and put your own names in it.
public_url: https://vartai.example
trusted_proxies: [127.0.0.0/8, 10.128.0.0/14] # Knative's sidecar, and the pod network
keys:
  signing: [{id: "2026", certificate: 2026.crt, key: /etc/vartai/signing/2026.key}]
  sealing: [{id: "2026", key: /etc/vartai/sealing/2026-sealing.key}]
admin:
  enabled: true
  second_approval: true # marking a payment as paid takes two administrators
services: []
banks: []
