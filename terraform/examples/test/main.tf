# A small installation for trying things out: one replica at most, scaled to zero when idle, with
# the in-memory broker. Put config.yaml and its certificates in var.config_dir. It makes the
# namespace vartai-test, so apply it first and then make the Secrets there.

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
  description = "A folder with config.yaml and the certificates that it names."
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

  namespace        = "vartai-test"
  create_namespace = true
  domain           = var.domain
  tls_secret       = "vartai-tls"
  images           = jsondecode(file(var.images_file))
  config           = file("${var.config_dir}/config.yaml")
  config_files     = { for name in fileset(var.config_dir, "*.crt") : name => file("${var.config_dir}/${name}") }
  private_ca       = try(file("${var.config_dir}/stores-ca.pem"), "")
  evidence         = var.evidence

  scale     = { default = { min = 0, max = 1 } }
  resources = { cpu = "25m", memory = "128Mi" }
  # Events and Domibus's pushes do the urgent work. Between these ticks no pod runs.
  schedules = { default = "*/10 * * * *" }

  evidence_resources = { default = { memory = "512Mi", concurrency = 1 } }
}

output "vartai" {
  value = module.vartai
}
