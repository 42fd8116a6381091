# What an organization's policies may require of the deployment.

variable "kms_key" {
  description = "A customer-managed key in `region` for the function, its source, image, topic and trigger. Its name must be known at plan time."
  type        = string
  default     = null

  validation {
    condition     = var.kms_key == null || can(regex("^projects/[^/\\s]+/locations/${var.region}/keyRings/[\\w-]+/cryptoKeys/[\\w-]+$", var.kms_key))
    error_message = "kms_key must be projects/P/locations/${var.region}/keyRings/R/cryptoKeys/K: a key in the function's region, without a version."
  }
}

variable "kms_key_for_eventarc" {
  description = "Make `kms_key` the key of all Eventarc triggers in the host project and region. Set `false` if they have one already."
  type        = bool
  default     = true
  nullable    = false
}

variable "vpc_connector" {
  description = "A Serverless VPC Access connector in `region` for the function's calls, as `projects/P/locations/L/connectors/C`, or by its name if it is in the host project."
  type        = string
  default     = null

  validation {
    condition     = var.vpc_connector == null || can(regex("^(projects/[^/\\s]+/locations/${var.region}/connectors/)?[a-z][a-z0-9-]*$", var.vpc_connector))
    error_message = "vpc_connector must be a connector's name, or projects/P/locations/${var.region}/connectors/C: one in the function's region."
  }
}

variable "vpc_connector_egress" {
  description = "What goes through `vpc_connector`: `ALL_TRAFFIC` or `PRIVATE_RANGES_ONLY`."
  type        = string
  default     = "ALL_TRAFFIC"
  nullable    = false

  validation {
    condition     = contains(["ALL_TRAFFIC", "PRIVATE_RANGES_ONLY"], var.vpc_connector_egress)
    error_message = "vpc_connector_egress must be ALL_TRAFFIC or PRIVATE_RANGES_ONLY."
  }
}

variable "build_worker_pool" {
  description = "A private Cloud Build pool in `region` that builds the function, as `projects/P/locations/L/workerPools/W`."
  type        = string
  default     = null

  validation {
    condition     = var.build_worker_pool == null || can(regex("^projects/[^/\\s]+/locations/${var.region}/workerPools/[\\w-]+$", var.build_worker_pool))
    error_message = "build_worker_pool must be projects/P/locations/${var.region}/workerPools/W: a pool in the function's region."
  }
}
