mock_provider "kubectl" {}

variables {
  domain = "vartai.example"
  config = <<-END
    public_url: https://vartai.example
    trusted_proxies: [127.0.0.0/8]
    keys:
      signing: [{id: a, certificate: a.crt, key: /etc/vartai/signing/a.key}]
      sealing: [{id: a, key: /etc/vartai/sealing/a.key}]
    banks: [{id: example}]
  END
}

run "defaults" {
  assert {
    condition     = [for name, text in local.services : name if !strcontains(text, "cluster-local")] == ["Service/gateway"]
    error_message = "Only the gateway may be public."
  }
  assert {
    condition     = alltrue([for name, f in local.functions : strcontains(local.services["Service/${name}"], "vartai-signing-keys") == contains(f.needs, "signing-keys")])
    error_message = "A function has the signing keys only if it needs them."
  }
  assert {
    condition     = !strcontains(local.services["Service/gateway"], "sealing") && !strcontains(local.services["Service/gateway"], "vartai-database")
    error_message = "The gateway must be able to read no personal data."
  }
  assert {
    condition     = output.bank_callbacks.example == "https://vartai.example/portal/callback/example"
    error_message = "Each bank has a return address."
  }
}

run "rabbitmq" {
  command = plan
  variables {
    broker  = { class = "RabbitMQBroker" }
    network = { egress = [{ cidr = "10.0.0.0/8", ports = [5432] }] }
  }
  assert {
    condition = anytrue([for rule in yamldecode(local.network_policies["NetworkPolicy/egress"]).spec.egress :
      try(rule.to[0].podSelector.matchLabels["eventing.knative.dev/brokerRole"] == "ingress" && rule.ports[0].port == 8080, false)
    ])
    error_message = "A function must be able to publish to a broker in its own namespace."
  }
  assert {
    condition     = alltrue([for text in values(local.triggers) : yamldecode(text).metadata.annotations["rabbitmq.eventing.knative.dev/parallelism"] > 1])
    error_message = "One slow event must not hold up a Trigger."
  }
}

run "evidence_is_off_by_default" {
  command = plan
  assert {
    condition     = !can(regex("(?i)evidence|s3_url|vartai-s3|containerConcurrency", output.rendered))
    error_message = "Without evidence, nothing may name its functions or S3."
  }
}

run "admin_is_off_by_default" {
  command = plan
  assert {
    condition     = !can(local.services["Service/admin"]) && !strcontains(output.rendered, "VARTAI_URL_ADMIN")
    error_message = "The administration portal must be asked for."
  }
}

run "openid_is_off_until_a_service_uses_it" {
  command = plan
  assert {
    condition     = !can(local.services["Service/openid"]) && !strcontains(output.rendered, "VARTAI_URL_OPENID")
    error_message = "An installation with only SOAP services needs no image of openid."
  }
}

run "evidence_without_its_config" {
  command = plan
  variables {
    evidence = true
  }
  expect_failures = [kubectl_manifest.config]
}

run "evidence_resources_for_another_function" {
  command = plan
  variables {
    evidence_resources = { gateway = { memory = "1Gi", concurrency = 1 } }
  }
  expect_failures = [kubectl_manifest.config]
}

run "a_changed_file_rolls_the_functions" {
  command = plan
  variables {
    config_files = { "a.crt" = "changed" }
  }
  assert {
    condition     = alltrue([for text in local.services : strcontains(text, local.config_name)])
    error_message = "Every Service must name the config."
  }
  assert {
    condition     = local.config_name != "vartai-config-${substr(sha256(jsonencode({ "config.yaml" = var.config })), 0, 10)}"
    error_message = "The config's name must follow its files too."
  }
}

run "the_broker_class_sets_the_sink" {
  command = plan
  variables {
    broker = { class = "Kafka" }
  }
  assert {
    condition     = strcontains(local.services["Service/housekeeping"], "http://kafka-broker-ingress.knative-eventing.svc.cluster.local/vartai/vartai")
    error_message = "K_SINK must follow the class."
  }
}

run "wrong_variables" {
  command = plan
  variables {
    images       = { gateway = "registry.example/gateway:latest" }
    domain       = "https://vartai.example"
    secrets      = { redis = "redis://:password@host" }
    config_files = { "a.key" = "BEGIN PRIVATE KEY" }
    broker       = { class = "Other" }
    delivery     = { backoff_delay = "1s" }
    schedules    = { housekeeping-relay = "@every 5s" }
    scale        = { gateway = { min = 3, max = 2 } }
    network      = { egress = [{ cidr = "10.0.0.0", ports = [1] }] }
  }
  expect_failures = [var.images, var.domain, var.secrets, var.config_files, var.broker, var.delivery, var.schedules, var.scale, var.network]
}

run "another_domain_than_the_configs" {
  command = plan
  variables {
    domain = "other.example"
  }
  expect_failures = [kubectl_manifest.config]
}

run "a_misspelt_function" {
  command = plan
  variables {
    scale = { gatway = { min = 1, max = 2 } }
  }
  expect_failures = [kubectl_manifest.config]
}

run "a_balancer_that_ends_tls_is_not_redirected" {
  command = plan
  variables {
    tls_at_balancer = true
  }
  assert {
    condition     = yamldecode(local.domain_mapping.DomainMapping).metadata.annotations["networking.knative.dev/http-protocol"] == "enabled"
    error_message = "A redirect to HTTPS would loop."
  }
}

run "a_broker_with_tls_and_oidc" {
  command = plan
  variables {
    broker = { tls = true, oidc = true }
  }
  assert {
    condition     = output.broker_url == "https://broker-ingress.knative-eventing.svc.cluster.local/vartai/vartai"
    error_message = "Strict transport encryption takes only HTTPS."
  }
  assert {
    condition     = alltrue([for name, f in local.functions : strcontains(local.services["Service/${name}"], "eventing.knative.dev/broker/vartai/vartai") == contains(f.needs, "K_SINK")])
    error_message = "A function has the Broker's token only if it publishes."
  }
}

run "a_token_in_clear" {
  command = plan
  variables {
    broker = { oidc = true }
  }
  expect_failures = [var.broker]
}

run "a_default_schedule" {
  command = plan
  variables {
    schedules = { default = "*/10 * * * *", housekeeping-relay = "* * * * *" }
  }
  assert {
    condition     = [for job in ["payment-notify-sweep", "housekeeping-relay", "housekeeping-procedures"] : local.jobs[job].schedule] == ["*/10 * * * *", "* * * * *", "0 3 * * *"]
    error_message = "The default yields to a job's own entry, and makes no daily job run more often."
  }
}
