mock_provider "kubectl" {}

variables {
  domain = "vartai.example"
  config = <<-END
    public_url: https://vartai.example
    trusted_proxies: [127.0.0.0/8]
    keys:
      signing: [{id: a, certificate: a.crt, key: /etc/vartai/signing/a.key}]
      sealing: [{id: a, key: /etc/vartai/sealing/a.key}]
    admin: {enabled: true}
    services: [{pid: A}, {pid: B, openid: {redirect_uris: ["https://b.example/"]}}]
    evidence: {access_point: {id: AP_LT_01}}
  END
}

run "evidence" {
  command = plan
  variables {
    evidence           = true
    evidence_resources = { evidence-send = { memory = "600Mi", concurrency = 2 } }
  }
  assert {
    condition     = alltrue([for name, f in local.table : strcontains(local.services["Service/${name}"], "vartai-s3") == (f.evidence || f.admin || name == "housekeeping")])
    error_message = "Every function is deployed, and only the evidence functions, admin and housekeeping are given S3."
  }
  assert {
    condition     = strcontains(local.services["Service/gateway"], "VARTAI_URL_EVIDENCE_PREVIEW")
    error_message = "The gateway must know where the evidence functions are."
  }
  assert {
    condition = alltrue([for name, f in local.table :
      toset([for t in local.triggers : yamldecode(t).spec.filter.attributes.type if yamldecode(t).spec.subscriber.ref.name == name]) ==
      toset(concat(f.events, [for _ in f.jobs : "dev.knative.sources.ping"])) &&
      length([for p in local.ping_sources : p if yamldecode(p).spec.ceOverrides.extensions.function == name]) == length(f.jobs)
    ])
    error_message = "A function has a Trigger for each event type and for its ticks, and a PingSource for each job."
  }
  assert {
    condition = alltrue([for text in local.services :
      yamldecode(text).spec.template.metadata.labels["app.kubernetes.io/part-of"] ==
      yamldecode(local.network_policies["NetworkPolicy/ingress"]).spec.podSelector.matchLabels["app.kubernetes.io/part-of"]
    ])
    error_message = "The network policy must cover every function."
  }
  assert {
    condition = alltrue([for name, want in { admin = "4 1Gi 870MiB", evidence-inbox = "4 1Gi 870MiB", evidence-transform = "2 2Gi 1740MiB", evidence-send = "2 600Mi 510MiB" } :
      [for pod in [yamldecode(local.services["Service/${name}"]).spec.template.spec] : join(" ", concat(
        [pod.containerConcurrency, pod.containers[0].resources.limits.memory],
        [for variable in pod.containers[0].env : variable.value if variable.name == "GOMEMLIMIT"],
      ))] == [want]
    ])
    error_message = "An evidence function has its own concurrency and memory, and Go is told of the limit."
  }
}

run "an_evidence_config_without_its_functions" {
  command = plan
  variables {
    evidence = false
  }
  expect_failures = [kubectl_manifest.config]
}
