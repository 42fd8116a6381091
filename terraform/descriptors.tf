# A query that names a metric with no descriptor is always empty, even under `absent` or `or`. So
# the metrics that alerts and the dashboard name are declared before the function first writes them.

locals {
  quota_labels = ["project", "location", "quota_name", "dimension", "owner"]

  metrics = {
    "utilization"              = { value_type = "DOUBLE", labels = local.quota_labels, description = "A quota's usage as a share of its limit." }
    "exceeded"                 = { value_type = "INT64", labels = local.quota_labels, description = "The minutes of the lookback in which a quota refused requests." }
    "days_until_full"          = { value_type = "DOUBLE", labels = local.quota_labels, description = "The days in which a quota is forecast to fill." }
    "monitor/project_up"       = { value_type = "INT64", labels = ["schedule", "project"], description = "1 if a project's quotas were read and stored." }
    "monitor/discovery_up"     = { value_type = "INT64", labels = ["schedule", "root"], description = "1 if everything below a root was listed." }
    "monitor/settings_up"      = { value_type = "INT64", labels = ["schedule"], description = "0 if a setting selects nothing." }
    "monitor/unknown_limits"   = { value_type = "INT64", labels = ["schedule", "project"], description = "The quotas in use whose limit is unknown." }
    "monitor/projects"         = { value_type = "INT64", labels = ["schedule"], description = "The projects that a run should report on." }
    "monitor/duration_seconds" = { value_type = "DOUBLE", labels = ["schedule"], description = "How long a run took." }
  }
}

# Creating a descriptor that exists updates it, so this also applies where the function has run.
resource "google_monitoring_metric_descriptor" "metric" {
  for_each = merge([
    for place, destination in local.destinations : {
      for name, metric in local.metrics : "${place}/${name}" => merge(metric, {
        project = destination.project
        type    = "custom.googleapis.com/${destination.metric_prefix}/${name}"
      })
    }
  ]...)

  project     = local.monitoring_projects[each.value.project]
  type        = each.value.type
  description = each.value.description
  metric_kind = "GAUGE"
  value_type  = each.value.value_type
  # Deleting a descriptor deletes its history.
  deletion_policy = "ABANDON"

  dynamic "labels" {
    for_each = each.value.labels
    content {
      key = labels.value
    }
  }

  # A write adds any new label, and Google never removes one, so a difference could never be applied.
  lifecycle {
    ignore_changes = [labels, unit]
  }
}
