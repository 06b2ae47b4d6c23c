locals {
  settings = yamldecode(var.config)

  config_data = merge(
    var.config_files,
    { "config.yaml" = var.config },
    var.private_ca == "" ? {} : { "private-ca.pem" = var.private_ca },
  )
  # The name follows the content, so a change alters every pod template and rolls a revision.
  config_name = "vartai-config-${substr(sha256(jsonencode(local.config_data)), 0, 10)}"

  config_map = yamlencode({
    apiVersion = "v1"
    kind       = "ConfigMap"
    metadata   = merge(local.metadata, { name = local.config_name })
    immutable  = true
    data       = local.config_data
  })
}
