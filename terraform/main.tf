# Each other file describes one part as plain objects. This one applies them, in three stages.

locals {
  # The function table, written by `make generate`.
  table = jsondecode(file("${path.module}/functions.json"))
  # The administration portal is deployed only if the config enables it.
  admin = try(local.settings.admin.enabled, false) == true
  # So is OpenID Connect only if a service uses it.
  openid = try(anytrue([for service in local.settings.services : try(service.openid, null) != null]), false)
  # Without evidence, its functions are left out and no other is given S3.
  functions = { for name, f in local.table : name => merge(f, {
    needs = [for need in f.needs : need if var.evidence || need != "VARTAI_S3_URL"]
  }) if(var.evidence || !f.evidence) && (local.admin || !f.admin) && (local.openid || !f.openid) }

  labels   = { "app.kubernetes.io/part-of" = "vartai" }
  metadata = { namespace = var.namespace, labels = local.labels }

  namespace = {
    apiVersion = "v1"
    kind       = "Namespace"
    metadata   = { name = var.namespace, labels = local.labels }
  }

  base     = merge(local.service_account, local.network_policies, local.broker, local.domain_claim)
  workload = merge(local.migration, local.services, local.domain_mapping, local.triggers, local.ping_sources)
}

# Server-side apply is what makes the API server refuse an unknown field.

resource "kubectl_manifest" "namespace" {
  count             = var.create_namespace ? 1 : 0
  yaml_body         = yamlencode(local.namespace)
  server_side_apply = true
}

resource "kubectl_manifest" "base" {
  for_each          = local.base
  yaml_body         = each.value
  server_side_apply = true
  # A Broker's class and config cannot be changed, so it is deleted and made again.
  force_new  = contains(keys(local.broker), each.key)
  wait       = contains(keys(local.broker), each.key)
  depends_on = [kubectl_manifest.namespace]
}

resource "kubectl_manifest" "config" {
  for_each          = toset([local.config_name])
  yaml_body         = local.config_map
  server_side_apply = true
  # An earlier config stays: if a new revision fails to start, the old one still serves from it.
  apply_only = true
  depends_on = [kubectl_manifest.namespace]

  lifecycle {
    precondition {
      condition     = trimsuffix(local.settings.public_url, "/") == "https://${var.domain}"
      error_message = "The config's public_url must be https://${var.domain}."
    }
    precondition {
      condition     = try(length(local.settings.trusted_proxies), 0) > 0
      error_message = "The config needs trusted_proxies: loopback and the pod network. Without them everyone shares one rate limit."
    }
    precondition {
      condition = alltrue([for kind in ["signing", "sealing"] :
        try(alltrue([for entry in local.settings.keys[kind] : dirname(entry.key) == "/etc/vartai/${kind}"]), false)
      ])
      error_message = "The config's private keys must be files in /etc/vartai/signing/ and /etc/vartai/sealing/."
    }
    precondition {
      condition     = var.evidence == (try(local.settings.evidence, null) != null)
      error_message = "Set evidence = true if the config has an evidence section, and only then."
    }
    precondition {
      condition     = length(setsubtract(concat(keys(local.functions), ["migrate"]), keys(var.images))) == 0
      error_message = "An image is missing. Make the images from the same version as this module."
    }
    precondition {
      condition     = length(setsubtract(keys(var.scale), concat(keys(local.functions), ["default"]))) == 0
      error_message = "The keys of scale must be default or one of: ${join(", ", keys(local.functions))}."
    }
    precondition {
      condition     = alltrue([for name, _ in var.evidence_resources : try(local.table[name].evidence, name == "default")])
      error_message = "The keys of evidence_resources must be default or one of: ${join(", ", [for name, f in local.table : name if f.evidence])}."
    }
    precondition {
      condition     = length(setsubtract(keys(var.schedules), concat(keys(local.jobs), ["default"]))) == 0
      error_message = "The keys of schedules must be default or among: ${join(", ", keys(local.jobs))}."
    }
  }
}

resource "kubectl_manifest" "workload" {
  for_each          = local.workload
  yaml_body         = each.value
  server_side_apply = true
  depends_on        = [kubectl_manifest.base, kubectl_manifest.config]
}
