# Terraform silently drops a misspelt attribute of an `object` type. Structured variables
# are therefore maps or `any`, and their keys are checked by validation blocks.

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
  description = "Create the host project: {billing_account, parent}, where parent is organizations/N, folders/N or left out."
  type        = map(string)
  default     = null

  validation {
    condition     = alltrue([for key in try(keys(var.project_create_config), []) : contains(["billing_account", "parent"], key)])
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
  description = "The name of the function, and the prefix of every other resource's name."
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
  description = "Where the function runs. The regions whose quotas it reads are in quota_config."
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
  description = "Where the source archive is written. The default is ./bundle-<name>.zip."
  type        = string
  default     = null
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
  description = "The payload of the schedule named default: what to read and where to write it."
  type        = any
  default     = {}
  nullable    = false
}

variable "schedule_config" {
  description = "The cron expression, in UTC, of the schedule named default."
  type        = string
  default     = "0 * * * *"
  nullable    = false
}

variable "schedules" {
  description = "More schedules for the same function: name => {schedule_config, quota_config}. They inherit nothing from the default one."
  type        = any
  default     = {}
  nullable    = false

  validation {
    condition     = try(alltrue([for name in keys(var.schedules) : can(regex("^[A-Za-z0-9][A-Za-z0-9_-]{0,62}$", name))]), false)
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
  description = "Grant the function its access outside the host project. With false, the output grant_commands holds the commands for an administrator to run."
  type        = bool
  default     = true
  nullable    = false
}

variable "organization_id" {
  description = "The number of the organization that holds the folders in discovery_root. With it they get a minimal custom role; without it, predefined viewer roles."
  type        = string
  default     = null

  validation {
    condition     = var.organization_id == null || can(regex("^\\d+$", var.organization_id))
    error_message = "organization_id must be the bare number, such as 123456789012."
  }
}

variable "iam_wait_seconds" {
  description = "How long the first apply waits for new service accounts and their roles to take effect before it builds the function."
  type        = number
  default     = 60
  nullable    = false

  validation {
    condition     = var.iam_wait_seconds >= 0
    error_message = "iam_wait_seconds must be 0 or more."
  }
}

# Alerts

variable "alert_create" {
  description = "Create the alert policies and their e-mail channels."
  type        = bool
  default     = true
  nullable    = false
}

variable "alert_thresholds" {
  description = "{warning = 0.8, critical = 0.95}: the ratios at which every quota without an entry in alert_configs raises an alert."
  type        = map(number)
  default     = {}
  nullable    = false

  validation {
    condition     = length(setsubtract(keys(var.alert_thresholds), ["warning", "critical"])) == 0
    error_message = "alert_thresholds takes only the keys warning and critical."
  }
  validation {
    condition     = alltrue([for ratio in var.alert_thresholds : try(ratio > 0 && ratio <= 1, false)])
    error_message = "Give each of alert_thresholds as a ratio above 0 and at most 1: 0.8 for 80%."
  }
}

variable "alert_configs" {
  description = "Quota name => {threshold = 0.75, enabled = true, documentation, labels}. The threshold replaces alert_thresholds for that quota; enabled = false silences it."
  type        = any
  default     = {}
  nullable    = false

  validation {
    condition     = try(alltrue([for name in keys(var.alert_configs) : can(regex("^[a-z0-9_]+(/ratio)?$", lower(name)))]), false)
    error_message = "alert_configs must be a map whose keys are quota names, such as cpus or cpus/ratio. Alerts compare ratios, so /usage and /limit are not accepted."
  }
  validation {
    condition     = try(length(distinct([for name in keys(var.alert_configs) : trimsuffix(lower(name), "/ratio")])) == length(var.alert_configs), true)
    error_message = "alert_configs names one quota twice: cpus, CPUS and cpus/ratio are the same."
  }
  validation {
    condition = try(alltrue([
      for config in var.alert_configs : length(setsubtract(keys(config), ["threshold", "enabled", "documentation", "labels"])) == 0
    ]), false)
    error_message = "An entry of alert_configs takes only the keys threshold, enabled, documentation and labels."
  }
  validation {
    condition = alltrue([
      for config in var.alert_configs : try(config.threshold > 0 && config.threshold <= 1, false) if try(config.threshold, null) != null
    ])
    error_message = "Give each threshold in alert_configs as a ratio above 0 and at most 1: 0.8 for 80%."
  }
  validation {
    condition     = alltrue([for config in var.alert_configs : can(tobool(try(config.enabled, null)))])
    error_message = "enabled in alert_configs must be true or false."
  }
  validation {
    # Monitoring takes 8,192 characters, and the module's own text comes first.
    condition = alltrue([
      for config in var.alert_configs : try(length(tostring(config.documentation)) <= 6000, false) if try(config.documentation, null) != null
    ])
    error_message = "documentation in alert_configs must be text of at most 6,000 characters."
  }
  validation {
    condition = alltrue([
      for config in var.alert_configs : try(alltrue([
        for key, value in config.labels : can(regex("^[a-z][a-z0-9_-]{0,62}=[a-z0-9_-]{0,63}$", "${key}=${value}"))
      ]), false) if try(config.labels, null) != null
    ])
    error_message = "labels in alert_configs must be a map of up to 63 lower-case letters, digits, hyphens or underscores, with keys that start with a letter."
  }
}

variable "alert_forecast_days" {
  description = "Raise an alert when, at the last day's rate, a quota fills within this many days. 0 turns the forecast alert off."
  type        = number
  default     = 7
  nullable    = false

  validation {
    condition     = var.alert_forecast_days >= 0
    error_message = "alert_forecast_days must be 0 or more."
  }
}

variable "notification_emails" {
  description = "E-mail addresses that are notified of every alert."
  type        = list(string)
  default     = []
  nullable    = false

  validation {
    condition     = alltrue([for email in var.notification_emails : can(regex("^[^@\\s,;<>]+@[^@\\s,;<>]+\\.[^@\\s,;<>]+$", email))])
    error_message = "Each of notification_emails must be one bare address, such as ops@example.com."
  }
}

variable "notification_channels" {
  description = "Existing channels that are notified of every alert, each as projects/P/notificationChannels/ID."
  type        = list(string)
  default     = []
  nullable    = false

  validation {
    condition     = alltrue([for channel in var.notification_channels : can(regex("^projects/[^/]+/notificationChannels/[^/]+$", channel))])
    error_message = "Each of notification_channels must have the form projects/P/notificationChannels/ID."
  }
}

variable "alert_routes" {
  description = "Value of the owner label => {emails, channels}: who is also notified about that owner's quotas. Needs owner_label in quota_config."
  type        = map(map(list(string)))
  default     = {}
  nullable    = false

  validation {
    condition     = alltrue([for owner in keys(var.alert_routes) : can(regex("^[\\p{Ll}\\p{Lo}\\p{N}_-]{1,63}$", owner))])
    error_message = "The keys of alert_routes are values of a project label: up to 63 lower-case letters, digits, hyphens or underscores."
  }
  validation {
    condition     = alltrue([for route in var.alert_routes : length(setsubtract(keys(route), ["emails", "channels"])) == 0])
    error_message = "An entry of alert_routes takes only the keys emails and channels."
  }
  validation {
    condition = alltrue(flatten([
      for route in var.alert_routes : [for email in try(coalesce(route.emails), []) : can(regex("^[^@\\s,;<>]+@[^@\\s,;<>]+\\.[^@\\s,;<>]+$", email))]
    ]))
    error_message = "Each of the emails in alert_routes must be one bare address, such as team@example.com."
  }
  validation {
    condition = alltrue(flatten([
      for route in var.alert_routes : [for channel in try(coalesce(route.channels), []) : can(regex("^projects/[^/]+/notificationChannels/[^/]+$", channel))]
    ]))
    error_message = "Each of the channels in alert_routes must have the form projects/P/notificationChannels/ID."
  }
}
