# Whom the functions call, by the config, and whether the egress rules let them.
# Banks are not among them: the person's browser carries their messages.

locals {
  common_services = try(local.settings.evidence.common_services, null)

  partner_urls = compact(flatten([
    try(local.settings.registers.url, null),
    try(local.settings.sms.url, null),
    try("smtp://${local.settings.mail.server}", null),
    try(local.settings.lt_id.url, null),
    try(local.settings.eidas.issuer, null),
    try([for service in local.settings.services : [try(service.restore_url, null), try(service.openid.backchannel_logout_uri, null)]], []),
    try([for contract in local.settings.payment_contracts : formatlist("https://%s", try(contract.allowed_hosts, []))], []),
    try(local.settings.evidence.domibus.url, null),
    try(local.settings.evidence.data_service_origins, []),
    try(local.settings.evidence.transformations.translator.url, null),
    try(local.settings.evidence.transformations.git.url, null),
    var.telemetry.endpoint,
    var.broker.url,
    # Certificates name the first and DNS names the second, so these words stand for their hosts.
    try(length(local.settings.cards), 0) > 0 || can(local.settings.lt_id.url) ? "http://ocsp" : null,
    local.common_services == null ? [] : [for key in ["evidence_broker", "data_service_directory"] : try(local.common_services[key], "https://common-services")],
  ]))

  partners = distinct([
    for url in [for text in local.partner_urls : regex("^(?P<scheme>[a-z]+)://(?:[^/@]*@)?(?P<host>\\[[^\\]]*\\]|[^/:?#]*)(?::(?P<port>[0-9]+))?", lower(text)) if strcontains(text, "://")] :
    { host = trim(url.host, "[]"), port = tonumber(coalesce(url.port, url.scheme == "http" ? "80" : "443")) }
  ])

  # A rule is opened to the ports of the partners that it names.
  egress_rules = [for rule in coalesce(var.network.egress, []) : merge(rule, {
    ports = distinct(concat(rule.ports, [for p in local.partners : p.port if contains(rule.hosts, p.host) || contains(rule.hosts, "*")]))
  })]

  blocked_partners = var.network.egress == null ? [] : sort([for p in local.partners : "${p.host}:${p.port}" if !anytrue(concat(
    [for namespace in var.network.knative_namespaces : strcontains("${p.host}.", ".${namespace}.svc.")],
    [for rule in local.egress_rules : contains(rule.ports, p.port) && anytrue([
      contains(rule.hosts, p.host) || contains(rule.hosts, "*") || rule.cidr == "0.0.0.0/0",
      try(strcontains("${p.host}.", ".${rule.namespace}.svc."), false),
      try(cidrhost("${p.host}/${split("/", rule.cidr)[1]}", 0) == cidrhost(rule.cidr, 0), false),
    ])],
  ))])
}

# A warning and not an error, since a rule may cover a host without naming it.
check "egress_reaches_the_partners" {
  assert {
    condition     = length(local.blocked_partners) == 0
    error_message = "No rule of network.egress is known to reach ${join(", ", local.blocked_partners)}. Add each host to the hosts of the rule whose network holds it."
  }
}
