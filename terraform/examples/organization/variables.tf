variable "project_id" {
  description = "The host project."
  type        = string
}

variable "organization_id" {
  description = "The organization's number."
  type        = string
}

variable "slack_token" {
  description = "The OAuth token of a Slack bot that may post to the channels."
  type        = string
  sensitive   = true
}

variable "pagerduty_keys" {
  description = "The integration key of the PagerDuty service of each team."
  type        = object({ platform = string, retail = string, ml = string })
  sensitive   = true
}
