locals {
  broker_scheme = var.broker.tls ? "https" : "http"
  broker_url = var.broker.url != null ? var.broker.url : {
    MTChannelBasedBroker = "${local.broker_scheme}://broker-ingress.knative-eventing.svc.${var.cluster_domain}/${var.namespace}/vartai"
    Kafka                = "${local.broker_scheme}://kafka-broker-ingress.knative-eventing.svc.${var.cluster_domain}/${var.namespace}/vartai"
    RabbitMQBroker       = "http://vartai-broker-ingress.${var.namespace}.svc.${var.cluster_domain}"
  }[var.broker.class]

  rabbitmq = var.broker.class == "RabbitMQBroker"

  service_refs = { for name, _ in local.functions : name => { apiVersion = "serving.knative.dev/v1", kind = "Service", name = name } }

  delivery = {
    retry          = var.delivery.retry
    backoffPolicy  = var.delivery.backoff_policy
    backoffDelay   = var.delivery.backoff_delay
    deadLetterSink = { ref = one([for name, f in local.functions : local.service_refs[name] if f.dead_letter_sink]), uri = "/events/dead" }
  }

  broker = { "Broker/vartai" = yamlencode({
    apiVersion = "eventing.knative.dev/v1"
    kind       = "Broker"
    metadata   = merge(local.metadata, { name = "vartai", annotations = { "eventing.knative.dev/broker.class" = var.broker.class } })
    spec       = var.broker.config == null ? {} : { config = var.broker.config }
  }) }

  jobs = merge([for name, f in local.functions : {
    for job, schedule in f.jobs : "${name}-${job}" => { function = name, job = job, schedule = (
      # The default does not replace an hourly or a daily schedule.
      try(var.schedules["${name}-${job}"], startswith(schedule, "*") ? lookup(var.schedules, "default", schedule) : schedule)
    ) }
  }]...)

  ping_sources = { for name, j in local.jobs : "PingSource/${name}" => yamlencode({
    apiVersion = "sources.knative.dev/v1"
    kind       = "PingSource"
    metadata   = merge(local.metadata, { name = name })
    spec = {
      schedule    = j.schedule
      timezone    = "UTC"
      contentType = "application/json"
      data        = jsonencode({ job = j.job })
      ceOverrides = { extensions = { function = j.function } }
      sink        = { ref = { apiVersion = "eventing.knative.dev/v1", kind = "Broker", name = "vartai" } }
    }
  }) }

  routes = merge(
    { for name, f in local.functions : "${name}-ticks" => {
      filter     = { type = "dev.knative.sources.ping", function = name }
      subscriber = { ref = local.service_refs[name], uri = "/events" }
    } if length(f.jobs) > 0 },
    merge([for name, f in local.functions : {
      for type in f.events : "${name}-on-${replace(trimprefix(type, "lt.vartai."), ".", "-")}" => {
        filter     = { type = type }
        subscriber = { ref = local.service_refs[name], uri = "/events" }
      }
    }]...),
    { for name, s in var.subscriptions : "subscription-${name}" => { filter = { type = s.type }, subscriber = { uri = s.url } } },
  )

  # By default RabbitMQ delivers one event of a Trigger at a time, so a slow partner or job would hold up all the others.
  trigger_metadata = local.rabbitmq ? { annotations = { "rabbitmq.eventing.knative.dev/parallelism" = "32" } } : {}

  triggers = { for name, route in local.routes : "Trigger/${name}" => yamlencode({
    apiVersion = "eventing.knative.dev/v1"
    kind       = "Trigger"
    metadata   = merge(local.metadata, { name = name }, local.trigger_metadata)
    spec       = { broker = "vartai", filter = { attributes = route.filter }, subscriber = route.subscriber, delivery = local.delivery }
  }) }
}
