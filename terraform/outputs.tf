output "url" {
  description = "The gateway's public address."
  value       = "https://${var.domain}"
}

output "integration" {
  description = "What to tell a service's developers: the SOAP endpoint, the WSDL, the login page and our certificate."
  value = {
    soap        = "https://${var.domain}/portal/authenticationServices/auth"
    wsdl        = "https://${var.domain}/portal/authenticationServices/auth.wsdl"
    login       = "https://${var.domain}/portal/external/services/authentication/v2/"
    certificate = "https://${var.domain}/portal/certificate.pem"
  }
}

output "bank_callbacks" {
  description = "The return address to give each bank, by its id."
  value       = { for bank in try(local.settings.banks, []) : bank.id => "https://${var.domain}/portal/callback/${bank.id}" }
}

output "payment_callbacks" {
  description = "The address at which each payment bank answers, by its id."
  value       = { for bank in try(local.settings.payment_banks, []) : bank.id => "https://${var.domain}/portal/payment-callback/${bank.id}" }
}

output "function_urls" {
  description = "Each function's address inside the cluster."
  value       = local.urls
}

output "broker_url" {
  description = "Where the Broker takes events."
  value       = local.broker_url
}

output "blocked_partners" {
  description = "The partners in the config, as host:port, that no rule of `network.egress` is known to reach."
  value       = local.blocked_partners
}

output "migration_job" {
  description = "The name of this version's migration Job."
  value       = local.migration_name
}

output "rendered" {
  description = "Every manifest as one YAML stream, for review or for a GitOps tool. It holds no secret."
  value = join("---\n", concat(
    var.create_namespace ? [yamlencode(local.namespace)] : [],
    values(local.base), [local.config_map], values(local.workload),
  ))
}
