# Resources for every rule of `check`. plans.test.ts plans them with the real provider; nothing is applied.

terraform {
  required_providers {
    google = { source = "hashicorp/google" }
  }
}

variable "endpoint" {
  description = "A server on loopback that refuses every request."
}

variable "secret_type" {
  default   = "n2d-custom-6-12288"
  sensitive = true
}

locals {
  other_zone = "europe-west4-a"
}

provider "google" {
  project                   = "shop-prod"
  region                    = "us-east1"
  zone                      = "us-east1-b"
  access_token              = "dummy-token"
  compute_custom_endpoint   = "${var.endpoint}/compute/v1/"
  container_custom_endpoint = "${var.endpoint}/container/v1/"
}

provider "google" {
  alias                     = "other"
  project                   = "shop-other"
  zone                      = local.other_zone
  access_token              = "dummy-token"
  compute_custom_endpoint   = "${var.endpoint}/compute/v1/"
  container_custom_endpoint = "${var.endpoint}/container/v1/"
}

# Its output is not known until the apply.
resource "terraform_data" "later" {
  input = 3
}
