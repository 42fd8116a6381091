# Terraform silently drops a misspelt attribute of an `object` type. Structured variables
# are therefore maps or `any`, and their keys are checked by validation blocks.

locals {
  label_pattern = "^[a-z][a-z0-9_-]{0,62}=[a-z0-9_-]{0,63}$"
}

variable "project_id" {
  description = "The host project: the function runs here, and by default its metrics and alerts live here."
  type        = string
  nullable    = false

  validation {
    condition     = can(regex("^([a-z0-9.-]+:)?[a-z][a-z0-9-]{4,28}[a-z0-9]$", var.project_id))
    error_message = "project_id must be a project's id, such as my-project, not its name or number."
  }
}

variable "project_create_config" {
  description = "Create the host project: `{billing_account, parent}`, where `parent` is `organizations/N`, `folders/N` or left out."
  type        = map(string)
  default     = null

  validation {
    condition     = length(setsubtract(keys(merge(var.project_create_config, {})), ["billing_account", "parent"])) == 0
    error_message = "project_create_config takes only the keys billing_account and parent."
  }
  validation {
    condition     = var.project_create_config == null || can(regex("^\\w+-\\w+-\\w+$", var.project_create_config.billing_account))
    error_message = "project_create_config needs a billing_account, such as 012345-6789AB-CDEF01."
  }
  validation {
    condition     = can(regex("^((organizations|folders)/\\d+)?$", try(coalesce(var.project_create_config.parent), "")))
    error_message = "project_create_config.parent must be organizations/N or folders/N."
  }
}

variable "name" {
  description = "The name of the function, and the prefix of every other resource's name; up to 22 characters."
  type        = string
  default     = "quota-monitor"
  nullable    = false

  validation {
    # A service account id holds 30 characters, and the longest suffix is "-trigger".
    condition     = can(regex("^[a-z][a-z0-9-]{1,20}[a-z0-9]$", var.name)) && !startswith(var.name, "goog")
    error_message = "name must be 3 to 22 lower-case letters, digits or hyphens, start with a letter but not with goog, and not end in a hyphen."
  }
}

variable "region" {
  description = "Where the function runs. The regions whose quotas it reads are in `quota_config`."
  type        = string
  default     = "europe-west1"
  nullable    = false

  validation {
    condition     = can(regex("^[a-z]+-[a-z]+\\d+$", var.region))
    error_message = "region must be a region such as europe-west1, not a zone or a multi-region."
  }
}

variable "scheduler_region" {
  description = "Where the Cloud Scheduler jobs run, if Scheduler is not offered in `region`."
  type        = string
  default     = null

  validation {
    condition     = var.scheduler_region == null || can(regex("^[a-z]+-[a-z]+\\d+$", var.scheduler_region))
    error_message = "scheduler_region must be a region such as europe-west1, not a zone or a multi-region."
  }
}

variable "bundle_path" {
  description = "Where the source archive is written. The default is `./bundle-<name>.zip`. A plan applied on another machine needs this file too."
  type        = string
  default     = null
}

variable "labels" {
  description = "Put on every resource that takes labels."
  type        = map(string)
  default     = {}
  nullable    = false

  validation {
    condition     = can([for key, value in var.labels : regex(local.label_pattern, "${key}=${value}")])
    error_message = "The keys and values of labels must be up to 63 lower-case letters, digits, hyphens or underscores, and keys must start with a letter."
  }
  validation {
    condition     = length(var.labels) <= 63
    error_message = "labels can hold at most 63 labels: Google takes 64, and one is added."
  }
}

variable "max_instances" {
  description = "The most function instances at once. They share the host project's Monitoring and Cloud Quotas request quotas evenly."
  type        = number
  default     = 4
  nullable    = false

  validation {
    condition     = var.max_instances >= 1 && var.max_instances <= 100 && floor(var.max_instances) == var.max_instances
    error_message = "max_instances must be a whole number from 1 to 100."
  }
}

# Schedules

variable "quota_config" {
  description = "The payload of the schedule named `default`: what to read and where to write it. By default, every quota of the host project."
  type        = any
  default     = {}
  nullable    = false
}

variable "schedule_config" {
  description = "The cron expression, in UTC, of the schedule named `default`. With alerts it may skip days of the week, but not dates or months."
  type        = string
  default     = "0 * * * *"
  nullable    = false
}

variable "schedules" {
  description = "More schedules for the same function: name => `{schedule_config, quota_config}`. They inherit nothing from the default one."
  type        = any
  default     = {}
  nullable    = false

  validation {
    condition     = can([for name in keys(var.schedules) : regex("^[A-Za-z0-9][A-Za-z0-9_-]{0,62}$", name)])
    error_message = "schedules must be a map whose keys are up to 63 letters, digits, hyphens or underscores."
  }
  validation {
    condition     = !can(var.schedules["default"])
    error_message = "The schedule named default is set by schedule_config and quota_config; give this one another name."
  }
  validation {
    condition = try(alltrue([
      for schedule in var.schedules : length(setsubtract(keys(schedule), ["schedule_config", "quota_config"])) == 0
    ]), false)
    error_message = "An entry of schedules takes only the keys schedule_config and quota_config."
  }
}

# Access

variable "grants_create" {
  description = "Grant the function its access outside the host project. With `false`, the output `grant_commands` holds the commands for an administrator to run."
  type        = bool
  default     = true
  nullable    = false
}

variable "organization_id" {
  description = "The number of the organization that holds the folders in `discovery_root`. With it they get a minimal custom role; without it, predefined viewer roles."
  type        = string
  default     = null

  validation {
    condition     = var.organization_id == null || can(regex("^\\d+$", var.organization_id))
    error_message = "organization_id must be the bare number, such as 123456789012."
  }
}

variable "service_agent_create" {
  description = "Create Eventarc's service agent and the agents that use `kms_key`, and grant each its role. Set `false` if the host project has had an Eventarc trigger before and you may not create service agents."
  type        = bool
  default     = true
  nullable    = false
}

variable "iam_wait_seconds" {
  description = "How long the first apply waits for new roles to take effect. It also waits half as long after enabling an API. The waits run `sleep`, and are skipped on systems without that command."
  type        = number
  default     = 180
  nullable    = false

  validation {
    condition     = var.iam_wait_seconds >= 0
    error_message = "iam_wait_seconds must be 0 or more."
  }
}
