variable "namespace" {
  description = "The namespace to install into. It must hold nothing else: names and network policies are not prefixed."
  type        = string
  default     = "vartai"

  validation {
    condition     = can(regex("^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$", var.namespace))
    error_message = "The namespace must be a DNS label: lower-case letters, digits and hyphens."
  }
}

variable "create_namespace" {
  description = "Whether the module owns the namespace. If so, destroying it also deletes the Secrets that you put there."
  type        = bool
  default     = false
}

variable "images" {
  description = "Each image by name, pinned by digest: the contents of `dist/images.json` after `make images`."
  type        = map(string)

  validation {
    condition     = alltrue([for image in var.images : can(regex("^[^@ ]+@sha256:[0-9a-f]{64}$", image))])
    error_message = "Every image must be pinned by digest, as in registry.example/vartai/gateway@sha256:...."
  }
}

variable "image_pull_secrets" {
  description = "Names of Secrets for pulling the images."
  type        = list(string)
  default     = []
}

variable "domain" {
  description = "The gateway's public host name. The config's `public_url` must be this name with https."
  type        = string

  validation {
    condition     = can(regex("^([a-z0-9]([a-z0-9-]*[a-z0-9])?\\.)+[a-z][a-z0-9-]*$", var.domain))
    error_message = "The domain must be a host name in lower case, with no scheme, port or path."
  }
}

variable "tls_secret" {
  description = "The name of a `kubernetes.io/tls` Secret for the domain. Without one, Knative's automatic TLS must be on."
  type        = string
  default     = null
}

variable "tls_at_balancer" {
  description = "Whether a load balancer ends TLS and passes plain HTTP on. It must then redirect HTTP to HTTPS itself, and needs no `tls_secret`."
  type        = bool
  default     = false
}

variable "claim_domain" {
  description = "Whether to create the ClusterDomainClaim, which needs cluster-wide rights. Turn it off if an administrator or Knative makes it."
  type        = bool
  default     = true
}

variable "config" {
  description = <<-END
    The text of the config file. It must hold no secret: name private keys by paths under `/etc/vartai/signing/` and
    `/etc/vartai/sealing/`. A change rolls a new revision of every function.
  END
  type        = string

  validation {
    condition     = can(yamldecode(var.config).public_url)
    error_message = "The config must be YAML with a public_url. `vartai check` finds its other faults."
  }
  validation {
    condition     = !strcontains(var.config, "PRIVATE KEY")
    error_message = "The config holds a private key, which would enter the Terraform state."
  }
}

variable "config_files" {
  description = "Certificates that the config names, by file name. They are placed beside it, so they must be text (PEM)."
  type        = map(string)
  default     = {}

  validation {
    condition     = alltrue([for name, _ in var.config_files : can(regex("^[A-Za-z0-9_][A-Za-z0-9._-]*$", name)) && !contains(["config.yaml", "private-ca.pem"], name)])
    error_message = "A file's name has no folder, and is not config.yaml or private-ca.pem."
  }
  validation {
    condition     = !anytrue([for text in var.config_files : strcontains(text, "PRIVATE KEY")])
    error_message = "A file holds a private key, which would enter the Terraform state."
  }
}

variable "secrets" {
  description = <<-END
    Names of Secrets in the namespace. The module only refers to them, and gives each function the ones it needs.
    `redis`, `database` and `s3` each hold the store's address under the key `url`. `signing_keys` and `sealing_keys`
    hold one file for each key. `partners`, which need not exist, holds the files that the config names under
    `/etc/vartai/partners/`: keys, tokens and passwords for providers, registers and mail, and client secrets. `s3` is used only with `evidence`.
  END
  type = object({
    redis        = optional(string, "vartai-redis")
    database     = optional(string, "vartai-database")
    s3           = optional(string, "vartai-s3")
    signing_keys = optional(string, "vartai-signing-keys")
    sealing_keys = optional(string, "vartai-sealing-keys")
    partners     = optional(string, "vartai-partners")
  })
  default = {}

  validation {
    condition     = alltrue([for name in var.secrets : can(regex("^[a-z0-9][a-z0-9.-]*$", name))])
    error_message = "Give each Secret's name, never its value."
  }
}

variable "restart_token" {
  description = "Change it to roll every function, after changing what a Secret holds."
  type        = string
  default     = ""
}

variable "private_ca" {
  description = "PEM certificates to trust for outgoing TLS, besides the public roots: those of your stores, broker and collector."
  type        = string
  default     = ""

  validation {
    condition     = var.private_ca == "" || strcontains(var.private_ca, "BEGIN CERTIFICATE") && !strcontains(var.private_ca, "PRIVATE KEY")
    error_message = "The private CA must be PEM certificates, with no key."
  }
}

variable "broker" {
  description = <<-END
    The Broker's class, and the object that configures it. `url` is where it takes events; the module knows that for
    `MTChannelBasedBroker`, `Kafka` and `RabbitMQBroker`. The default class keeps events in memory: choose a durable
    one for production. Set `tls` if Eventing's `transport-encryption` is on, and put its CA in `private_ca`. Set `oidc` too if
    `authentication-oidc` is. A change of `class` or `config` deletes the Broker, with the events that it holds, and makes it again.
  END
  type = object({
    class  = optional(string, "MTChannelBasedBroker")
    config = optional(map(string))
    url    = optional(string)
    tls    = optional(bool, false)
    oidc   = optional(bool, false)
  })
  default = {}

  validation {
    condition     = var.broker.tls ? try(startswith(var.broker.url, "https://"), var.broker.class != "RabbitMQBroker") : !var.broker.oidc
    error_message = "With oidc set tls too, or the token would travel in clear. With tls, a url must be https, and RabbitMQBroker needs one."
  }
  validation {
    condition     = var.broker.url != null || contains(["MTChannelBasedBroker", "Kafka", "RabbitMQBroker"], var.broker.class)
    error_message = "Give broker.url for this class: the module does not know where it listens."
  }
}

variable "delivery" {
  description = "How Triggers retry before an event goes to the dead-letter sink. The delay is an ISO 8601 duration."
  type = object({
    retry          = optional(number, 5)
    backoff_policy = optional(string, "exponential")
    backoff_delay  = optional(string, "PT1S")
  })
  default = {}

  validation {
    condition     = var.delivery.retry >= 0 && floor(var.delivery.retry) == var.delivery.retry
    error_message = "The number of retries must be a whole number, 0 or more."
  }
  validation {
    condition     = contains(["linear", "exponential"], var.delivery.backoff_policy)
    error_message = "The back-off policy must be linear or exponential."
  }
  validation {
    condition     = var.delivery.backoff_delay != "PT" && can(regex("^PT(\\d+H)?(\\d+M)?(\\d+(\\.\\d+)?S)?$", var.delivery.backoff_delay))
    error_message = "The back-off delay must be an ISO 8601 duration, such as PT1S or PT0.2S."
  }
}

variable "subscriptions" {
  description = "Your own Triggers by name: each sends the notices of one type to a URL."
  type = map(object({
    type = string
    url  = string
  }))
  default = {}

  validation {
    condition = alltrue([for name, s in var.subscriptions :
      can(regex("^[a-z0-9-]{1,40}$", name)) && startswith(s.type, "lt.vartai.") && can(regex("^https?://", s.url))
    ])
    error_message = "A subscription needs a short lower-case name, a type that starts with lt.vartai., and an http or https URL."
  }
}

variable "schedules" {
  description = "Cron expressions in UTC that replace a job's own, by `<function>-<job>`. A sixth field, first, gives the seconds. The key `default` covers the other jobs that run more often than hourly."
  type        = map(string)
  default     = {}

  validation {
    condition     = alltrue([for schedule in var.schedules : can(regex("^[0-9A-Za-z*?/,-]+( [0-9A-Za-z*?/,-]+){4,5}$", schedule))])
    error_message = "A schedule must have five or six cron fields."
  }
}

variable "scale" {
  description = "Bounds on replicas, by function. The key `default` covers the others; without it they run from 0 to 10."
  type = map(object({
    min = number
    max = number
  }))
  default = { gateway = { min = 1, max = 10 } }

  validation {
    condition     = alltrue([for s in var.scale : s.min >= 0 && s.max >= max(s.min, 1) && floor(s.min) == s.min && floor(s.max) == s.max])
    error_message = "Scale bounds must be whole numbers, with 0 <= min <= max and max >= 1."
  }
}

variable "resources" {
  description = "What each replica requests. Memory is also its limit. The evidence functions and `admin` take theirs from `evidence_resources`."
  type = object({
    cpu    = optional(string, "100m")
    memory = optional(string, "256Mi")
  })
  default = {}

  validation {
    condition     = can(regex("^[0-9.]+m?$", var.resources.cpu)) && can(regex("^[0-9]+[MG]i$", var.resources.memory))
    error_message = "Write cpu as 100m or 1, and memory as 256Mi or 1Gi."
  }
}

variable "evidence" {
  description = "Whether to deploy the evidence functions. They need an `evidence` section in the config, and the `s3` Secret."
  type        = bool
  default     = false
  nullable    = false
}

variable "evidence_resources" {
  description = <<-END
    A replica's memory and how many requests it takes at once, by evidence function and for `admin`. The key `default` covers the others.
    Allow 128Mi, and four times `limits.evidence_message` for each request. Without an entry, a function has 1Gi for 4
    requests; `evidence-transform` has 2Gi for 2, and `evidence-timeout` 256Mi for 4.
  END
  type = map(object({
    memory      = string
    concurrency = number
  }))
  default = {}

  validation {
    condition     = alltrue([for r in var.evidence_resources : can(regex("^[1-9][0-9]*[MG]i$", r.memory)) && contains(range(1, 1001), r.concurrency)])
    error_message = "Write memory as 512Mi or 1Gi, and concurrency as a whole number from 1 to 1000."
  }
}

variable "telemetry" {
  description = "An OpenTelemetry collector's OTLP/HTTP address, and the share of requests to trace. Without an address, nothing is sent."
  type = object({
    endpoint    = optional(string)
    trace_ratio = optional(number, 0.05)
  })
  default = {}

  validation {
    condition     = var.telemetry.endpoint == null || can(regex("^https?://[^@]+$", var.telemetry.endpoint))
    error_message = "The endpoint must be an http or https URL with no password, such as http://collector.monitoring:4318."
  }
  validation {
    condition     = var.telemetry.trace_ratio >= 0 && var.telemetry.trace_ratio <= 1
    error_message = "The trace ratio must be from 0 to 1."
  }
}

variable "network" {
  description = <<-END
    Pods accept connections only from `knative_namespaces`, where Knative's activator and the broker run. If
    `egress` is set, they may connect only to those, to DNS, and to what it lists: each entry a `cidr` or a `namespace`, with TCP ports.
    An entry's `hosts` are the config's partners that lie in it, or `*` for all. Their ports are added to its own.
  END
  type = object({
    knative_namespaces = optional(list(string), ["knative-serving", "knative-eventing", "kourier-system", "istio-system", "knative-serving-ingress"])
    egress = optional(list(object({
      cidr      = optional(string)
      namespace = optional(string)
      ports     = list(number)
      hosts     = optional(list(string), [])
    })))
  })
  default = {}

  validation {
    condition     = length(var.network.knative_namespaces) > 0
    error_message = "List the namespaces in which Knative runs."
  }
  validation {
    condition = alltrue([for rule in coalesce(var.network.egress, []) :
      length(rule.ports) + length(rule.hosts) > 0 && (rule.cidr == null ? rule.namespace != null : rule.namespace == null && can(cidrhost(rule.cidr, 0)))
    ])
    error_message = "An egress entry needs ports or hosts, and either a valid cidr or a namespace."
  }
}

variable "cluster_domain" {
  description = "The cluster's DNS suffix."
  type        = string
  default     = "cluster.local"
}
