mock_provider "kubectl" {}

variables {
  domain    = "vartai.example"
  telemetry = { endpoint = "http://collector.monitoring.svc.cluster.local:4318" }
  config    = <<-END
    public_url: https://vartai.example
    trusted_proxies: [127.0.0.0/8]
    keys:
      signing: [{id: a, certificate: a.crt, key: /etc/vartai/signing/a.key}]
      sealing: [{id: a, key: /etc/vartai/sealing/a.key}]
    registers: {url: "https://Registers.example/api"}
    mail: {server: "10.30.0.5:587"}
    cards: [{id: card}]
    services: [{pid: A}, {pid: B, restore_url: "https://system.example:8443/auth"}]
    payment_contracts: [{pid: P, allowed_hosts: [fees.example]}]
    banks: [{id: bank, login_url: "https://bank.example/"}]
  END
}

run "no_rules_block_nobody" {
  command = plan
  assert {
    condition     = length(output.blocked_partners) == 0
    error_message = "Without egress rules there is no policy."
  }
}

run "the_plan_names_each_blocked_partner" {
  command = plan
  variables {
    network = { egress = [{ cidr = "10.20.0.0/24", ports = [443, 587, 5432] }] }
  }
  expect_failures = [check.egress_reaches_the_partners]
  assert {
    condition     = join(" ", output.blocked_partners) == "10.30.0.5:587 collector.monitoring.svc.cluster.local:4318 fees.example:443 ocsp:80 registers.example:443 system.example:8443"
    error_message = "Named: ${join(" ", output.blocked_partners)}"
  }
}

run "ports_follow_from_the_partners" {
  command = plan
  variables {
    network = { egress = [
      { cidr = "192.0.2.0/24", ports = [], hosts = ["registers.example", "system.example", "fees.example", "ocsp"] },
      { cidr = "10.30.0.0/16", ports = [587] },
      { namespace = "monitoring", ports = [4318] },
      { cidr = "198.51.100.0/24", ports = [], hosts = ["gone.example"] },
    ] }
  }
  assert {
    condition     = toset([for port in local.egress[2].ports : port.port]) == toset([80, 443, 8443])
    error_message = "A rule opens the ports of the partners that it names."
  }
  assert {
    condition     = !strcontains(local.network_policies["NetworkPolicy/egress"], "198.51.100")
    error_message = "A rule that is left with no port would open every port."
  }
}
