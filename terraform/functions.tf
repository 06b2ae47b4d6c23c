locals {
  urls = { for name, _ in local.functions : name => "http://${name}.${var.namespace}.svc.${var.cluster_domain}" }

  scale = { for name, _ in local.functions : name => try(var.scale[name], var.scale["default"], { min = 0, max = 10 }) }

  common_variables = merge(
    { LISTEN_ADDRESS = ":8080" },
    var.telemetry.endpoint == null ? {} : {
      OTEL_EXPORTER_OTLP_ENDPOINT = var.telemetry.endpoint
      OTEL_METRIC_EXPORT_INTERVAL = "15000"
      OTEL_TRACES_SAMPLER         = "parentbased_traceidratio"
      OTEL_TRACES_SAMPLER_ARG     = tostring(var.telemetry.trace_ratio)
    },
  )
  # Unless told of the limit, Go lets garbage grow to several times the live heap.
  go_memory = {
    for name, memory in { for name, _ in local.functions : name => try(local.evidence_sizes[name].memory, var.resources.memory) } :
    name => "${floor(0.85 * tonumber(regex("^[0-9]+", memory)) * (endswith(memory, "Gi") ? 1024 : 1))}MiB"
  }
  gateway_variables = { for name, f in local.functions : f.url_variable => local.urls[name] if can(f.url_variable) }

  services = { for name, f in local.functions : "Service/${name}" => yamlencode({
    apiVersion = "serving.knative.dev/v1"
    kind       = "Service"
    metadata = merge(local.metadata, {
      name   = name
      labels = merge(local.labels, f.public ? {} : { "networking.knative.dev/visibility" = "cluster-local" })
    })
    spec = { template = {
      metadata = {
        labels = merge(local.labels, { "app.kubernetes.io/name" = name })
        annotations = {
          "autoscaling.knative.dev/min-scale" = tostring(local.scale[name].min)
          "autoscaling.knative.dev/max-scale" = tostring(local.scale[name].max)
          "vartai/restart-token"              = sha256(var.restart_token)
          # A revision waits for the migration, and Knative never retries one that has missed this deadline.
          "serving.knative.dev/progress-deadline" = "24h"
          # All requests pass the activator. So the network policy holds under any ingress, in any namespace.
          "autoscaling.knative.dev/target-burst-capacity" = "-1"
          # Without it, Knative's proxies now and then cut off a quick reply to a POST, when their node is busy.
          "features.knative.dev/http-full-duplex" = "Enabled"
        }
      }
      spec = merge(local.pod, try(local.sized[name].pod, {}), {
        # Longer than a function's own time-outs. It is also how long a pod has to finish.
        timeoutSeconds = 60
        volumes        = local.given[name].volumes
        containers = [merge(local.container, try(local.sized[name].container, {}), {
          name         = name
          image        = lookup(var.images, name, "missing")
          ports        = [{ containerPort = 8080 }]
          volumeMounts = local.given[name].mounts
          env = concat(local.given[name].env, [
            for key, value in merge(local.common_variables, f.public ? local.gateway_variables : {}, { GOMEMLIMIT = local.go_memory[name] }) :
            { name = key, value = value }
          ])
          readinessProbe = { httpGet = { path = "/health/readiness" } }
          livenessProbe  = { httpGet = { path = "/health/liveness" }, periodSeconds = 10, timeoutSeconds = 5 }
        })]
      })
    } }
  }) }
}
