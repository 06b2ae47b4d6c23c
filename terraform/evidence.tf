# The evidence functions hold whole messages in memory, so each replica takes only as many requests
# at once as fit. A 50 MiB message is allowed 200 MiB. So is the administration portal's ZIP of a conversation.

locals {
  evidence_defaults = {
    # It also runs an XSLT engine for each request.
    evidence-transform = { memory = "2Gi", concurrency = 2 }
    # It reads no document.
    evidence-timeout = { memory = "256Mi", concurrency = 4 }
  }

  evidence_sizes = { for name, f in local.functions : name => try(
    var.evidence_resources[name], var.evidence_resources["default"], local.evidence_defaults[name], { memory = "1Gi", concurrency = 4 },
  ) if f.evidence || f.admin }

  # What each of them adds to, or replaces in, the common pod.
  sized = { for name, size in local.evidence_sizes : name => {
    pod = { containerConcurrency = size.concurrency }
    container = { resources = {
      requests = { cpu = var.resources.cpu, memory = size.memory }
      limits   = { memory = size.memory }
    } }
  } }
}
