locals {
  knative_peer = { namespaceSelector = { matchExpressions = [
    { key = "kubernetes.io/metadata.name", operator = "In", values = var.network.knative_namespaces },
  ] } }

  egress = concat(
    [
      { to = [local.knative_peer] },
      # OpenShift's DNS pods listen on 5353.
      { ports = [for pair in setproduct(["UDP", "TCP"], [53, 5353]) : { protocol = pair[0], port = pair[1] }] },
    ],
    # RabbitMQ's broker takes events in a pod of this namespace, and not in Knative's.
    local.rabbitmq ? [{
      to    = [{ podSelector = { matchLabels = { "eventing.knative.dev/broker" = "vartai", "eventing.knative.dev/brokerRole" = "ingress" } } }]
      ports = [{ protocol = "TCP", port = 8080 }]
    }] : [],
    [for rule in local.egress_rules : {
      to = [merge(
        rule.cidr == null ? {} : { ipBlock = { cidr = rule.cidr } },
        rule.namespace == null ? {} : { namespaceSelector = { matchLabels = { "kubernetes.io/metadata.name" = rule.namespace } } },
      )]
      ports = [for port in rule.ports : { protocol = "TCP", port = port }]
    } if length(rule.ports) > 0], # a rule with no port would open them all
  )

  policies = merge(
    { ingress = { policyTypes = ["Ingress"], ingress = [{ from = [local.knative_peer] }] } },
    var.network.egress == null ? {} : { egress = { policyTypes = ["Egress"], egress = local.egress } },
  )

  network_policies = { for name, spec in local.policies : "NetworkPolicy/${name}" => yamlencode({
    apiVersion = "networking.k8s.io/v1"
    kind       = "NetworkPolicy"
    metadata   = merge(local.metadata, { name = "vartai-${name}" })
    spec       = merge({ podSelector = { matchLabels = local.labels } }, spec)
  }) }
}
