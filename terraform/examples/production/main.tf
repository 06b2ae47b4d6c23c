# A production installation: warm replicas, a durable broker and restricted egress. Make the namespace
# and its Secrets first. Put config.yaml and its certificates in var.config_dir, starting from the config.yaml here.

terraform {
  required_providers {
    kubectl = { source = "gavinbunney/kubectl", version = "~> 1.19" }
  }
}

provider "kubectl" {
  config_path = var.kubeconfig
}

variable "kubeconfig" {
  description = "The kubeconfig file of the cluster."
  type        = string
  default     = "~/.kube/config"
}

variable "domain" {
  description = "The gateway's public host name."
  type        = string
}

variable "config_dir" {
  description = "A folder with config.yaml and the certificates that it names. If the stores or the broker have a private CA, add it as stores-ca.pem."
  type        = string
}

variable "evidence" {
  description = "Whether to exchange evidence. It needs an evidence section in config.yaml, and the Secret vartai-s3."
  type        = bool
  default     = false
}

variable "images_file" {
  description = "The digests file that `make images` wrote."
  type        = string
  default     = "../../../dist/images.json"
}

variable "broker" {
  description = "The module's broker. The default needs Knative's broker for Kafka. With {} events are kept in memory."
  type        = object({ class = optional(string), config = optional(map(string)), url = optional(string), tls = optional(bool), oidc = optional(bool) })
  default = {
    class  = "Kafka"
    config = { apiVersion = "v1", kind = "ConfigMap", namespace = "knative-eventing", name = "kafka-broker-config" }
  }
}

variable "egress" {
  description = "Where the functions may connect. The default allows only the usual ports of the stores, and those of the config's partners. Narrow its networks."
  type        = list(object({ cidr = optional(string), namespace = optional(string), ports = list(number), hosts = optional(list(string)) }))
  default = [
    { cidr = "0.0.0.0/0", ports = [443, 5432, 6379, 26379] }, # S3, PostgreSQL, Redis and Sentinel
    { cidr = "0.0.0.0/0", ports = [], hosts = ["*"] },
  ]
}

variable "collector" {
  description = "An OpenTelemetry collector's OTLP/HTTP address, such as http://collector.monitoring.svc.cluster.local:4318."
  type        = string
  default     = null
}

variable "subscriptions" {
  description = "Where to send events, such as { siem = { type = \"lt.vartai.sign-in.collected.v1\", url = \"http://intake.security.svc.cluster.local\" } }."
  type        = map(object({ type = string, url = string }))
  default     = {}
}

variable "restart_token" {
  description = "Change it to roll every function, after changing what a Secret holds."
  type        = string
  default     = ""
}

module "vartai" {
  source = "../.."

  domain       = var.domain
  tls_secret   = "vartai-tls"
  images       = jsondecode(file(var.images_file))
  config       = file("${var.config_dir}/config.yaml")
  config_files = { for name in fileset(var.config_dir, "*.crt") : name => file("${var.config_dir}/${name}") }
  private_ca   = try(file("${var.config_dir}/stores-ca.pem"), "")
  evidence     = var.evidence

  image_pull_secrets = ["vartai-registry"]
  resources          = { cpu = "500m" }
  scale = {
    default      = { min = 2, max = 20 }
    housekeeping = { min = 1, max = 4 }
  }

  broker        = var.broker
  subscriptions = var.subscriptions
  telemetry     = { endpoint = var.collector }
  network       = { egress = var.egress }
  restart_token = var.restart_token
}

output "vartai" {
  value = module.vartai
}
