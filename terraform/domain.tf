locals {
  gateway = one([for name, f in local.functions : name if f.public])

  domain_claim = !var.claim_domain ? {} : { "ClusterDomainClaim" = yamlencode({
    apiVersion = "networking.internal.knative.dev/v1alpha1"
    kind       = "ClusterDomainClaim"
    metadata   = { name = var.domain, labels = local.labels }
    spec       = { namespace = var.namespace }
  }) }

  domain_mapping = { "DomainMapping" = yamlencode({
    apiVersion = "serving.knative.dev/v1beta1"
    kind       = "DomainMapping"
    metadata = merge(local.metadata, {
      name = var.domain
      # Behind a balancer that ends TLS, every request looks like plain HTTP, and a redirect would loop.
      annotations = { "networking.knative.dev/http-protocol" = var.tls_at_balancer ? "enabled" : "redirected" }
    })
    spec = merge(
      { ref = { apiVersion = "serving.knative.dev/v1", kind = "Service", name = local.gateway } },
      var.tls_secret == null ? {} : { tls = { secretName = var.tls_secret } },
    )
  }) }
}
