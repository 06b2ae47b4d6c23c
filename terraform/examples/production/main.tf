# A production installation: warm replicas, a Kafka broker, TLS to the stores under a private CA,
# telemetry and restricted egress. The namespace and its Secrets are made beforehand. Put
# config.yaml, its certificates and stores-ca.pem in var.config_dir. Start from the config.yaml here.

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
  description = "A folder with config.yaml, the certificates that it names, and stores-ca.pem."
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

module "vartai" {
  source = "../.."

  domain       = var.domain
  tls_secret   = "vartai-tls"
  images       = jsondecode(file(var.images_file))
  config       = file("${var.config_dir}/config.yaml")
  config_files = { for name in fileset(var.config_dir, "*.crt") : name => file("${var.config_dir}/${name}") }
  private_ca   = file("${var.config_dir}/stores-ca.pem")
  evidence     = var.evidence

  image_pull_secrets = ["vartai-registry"]
  resources          = { cpu = "500m" }
  scale = {
    default      = { min = 2, max = 20 }
    housekeeping = { min = 1, max = 4 }
  }

  broker = {
    class  = "Kafka"
    config = { apiVersion = "v1", kind = "ConfigMap", namespace = "knative-eventing", name = "kafka-broker-config" }
  }
  subscriptions = {
    security-monitoring = { type = "lt.vartai.sign-in.collected.v1", url = "http://intake.security.svc.cluster.local" }
  }

  telemetry = { endpoint = "http://collector.monitoring.svc.cluster.local:4318" }
  network = {
    egress = concat([
      { cidr = "10.20.0.0/24", ports = [5432, 6379, 26379] }, # the stores
      { namespace = "monitoring", ports = [4318] },
    ], var.evidence ? [{ cidr = "10.20.1.0/24", ports = [443] }] : []) # S3, Domibus and the data services
  }
}

output "vartai" {
  value = module.vartai
}
