# Nothing waits for the Job: a function is not ready until the schema is new enough for it.

locals {
  migration_pod = {
    metadata = { labels = merge(local.labels, { "app.kubernetes.io/name" = "migrate" }) }
    spec = merge(local.pod, { restartPolicy = "OnFailure" }, var.private_ca == "" ? {} : { volumes = local.given.migrate.volumes }, {
      containers = [merge(
        local.container,
        { name = "migrate", image = lookup(var.images, "migrate", "missing"), env = local.given.migrate.env },
        var.private_ca == "" ? {} : { volumeMounts = local.given.migrate.mounts },
      )]
    })
  }
  # A Job cannot be changed, so a different one gets a different name.
  migration_name = "migrate-${substr(sha256(jsonencode([local.migration_pod, var.restart_token])), 0, 10)}"

  migration = { "Job/${local.migration_name}" = yamlencode({
    apiVersion = "batch/v1"
    kind       = "Job"
    metadata   = merge(local.metadata, { name = local.migration_name })
    # It never gives up, so it goes on by itself once the database or its Secret is mended.
    spec = { backoffLimit = 1000000, template = local.migration_pod }
  }) }
}
