# What the functions and the migration Job have in common.

locals {
  service_account = { "ServiceAccount/vartai" = yamlencode({
    apiVersion                   = "v1"
    kind                         = "ServiceAccount"
    metadata                     = merge(local.metadata, { name = "vartai" })
    automountServiceAccountToken = false
  }) }

  pod = merge(
    { serviceAccountName = "vartai", automountServiceAccountToken = false, enableServiceLinks = false },
    length(var.image_pull_secrets) == 0 ? {} : { imagePullSecrets = [for name in var.image_pull_secrets : { name = name }] },
  )

  container = {
    resources = {
      requests = { cpu = var.resources.cpu, memory = var.resources.memory }
      limits   = { memory = var.resources.memory }
    }
    # No user id: OpenShift assigns one, and elsewhere the image's own applies.
    securityContext = {
      runAsNonRoot             = true
      allowPrivilegeEscalation = false
      readOnlyRootFilesystem   = true
      capabilities             = { drop = ["ALL"] }
      seccompProfile           = { type = "RuntimeDefault" }
    }
  }

  # Each need of the function table is a variable from a Secret, a plain variable or a volume.
  secret_variables = {
    VARTAI_REDIS_URL    = var.secrets.redis
    VARTAI_DATABASE_URL = var.secrets.database
    VARTAI_S3_URL       = var.secrets.s3
  }
  plain_variables = {
    K_SINK     = { name = "K_SINK", value = local.broker_url }
    config     = { name = "VARTAI_CONFIG", value = "/etc/vartai/config/config.yaml" }
    private-ca = { name = "SSL_CERT_DIR", value = "/etc/vartai/ca" }
    sink-token = { name = "VARTAI_SINK_TOKEN_FILE", value = "/etc/vartai/sink/token" }
  }
  volumes = {
    config          = { path = "/etc/vartai/config", source = { configMap = { name = local.config_name } } }
    signing-keys    = { path = "/etc/vartai/signing", source = { secret = { secretName = var.secrets.signing_keys } } }
    sealing-keys    = { path = "/etc/vartai/sealing", source = { secret = { secretName = var.secrets.sealing_keys } } }
    partner-secrets = { path = "/etc/vartai/partners", source = { secret = { secretName = var.secrets.partners, optional = true } } }
    # Only the Broker accepts this token: the API server does not.
    sink-token = {
      path = "/etc/vartai/sink"
      source = { projected = { sources = [
        { serviceAccountToken = { path = "token", audience = "eventing.knative.dev/broker/${var.namespace}/vartai", expirationSeconds = 3600 } },
      ] } }
    }
    # A folder of its own, since all that is in it becomes a trusted root.
    private-ca = {
      path   = "/etc/vartai/ca"
      source = { configMap = { name = local.config_name, items = [{ key = "private-ca.pem", path = "private-ca.pem" }] } }
    }
  }

  needs = { for name, needs in merge({ migrate = ["VARTAI_DATABASE_URL"] }, { for name, f in local.functions : name => concat(["config"], f.needs) }) :
    name => concat(needs, var.private_ca == "" ? [] : ["private-ca"], var.broker.oidc && contains(needs, "K_SINK") ? ["sink-token"] : [])
  }

  given = { for name, needs in local.needs : name => {
    env = concat(
      [for need in needs : { name = need, valueFrom = { secretKeyRef = { name = local.secret_variables[need], key = "url" } } } if can(local.secret_variables[need])],
      [for need in needs : local.plain_variables[need] if can(local.plain_variables[need])],
    )
    volumes = [for need in needs : merge({ name = need }, local.volumes[need].source) if can(local.volumes[need])]
    mounts  = [for need in needs : { name = need, mountPath = local.volumes[need].path, readOnly = true } if can(local.volumes[need])]
  } }
}
