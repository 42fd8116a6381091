# Watches every quota of one project, and sends e-mail.

terraform {
  required_version = ">= 1.9"
}

variable "project_id" {
  description = "The host project."
  type        = string
}

variable "email" {
  description = "Who hears of every alert."
  type        = string
}

module "quota_monitor" {
  source = "../.."

  project_id          = var.project_id
  notification_emails = [var.email]
}

output "dashboard_url" {
  description = "The quota dashboard."
  value       = module.quota_monitor.dashboard_url
}
