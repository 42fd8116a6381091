locals {
  policy_labels = merge(var.labels, { deployment = var.name })
}

resource "google_monitoring_alert_policy" "alert" {
  for_each = { for key, policy in merge(local.quota_policies, local.health_policies) : key => policy if var.alert_create }

  project      = local.monitoring_projects[local.destinations[each.value.destination].project]
  display_name = "${local.destinations[each.value.destination].title}: ${each.value.title}"
  severity     = each.value.severity
  combiner     = "OR"
  user_labels  = merge(local.policy_labels, each.value.labels)

  notification_channels = distinct(flatten([
    for i, audience in local.audiences : local.channels[local.destinations[each.value.destination].project][i]
    if contains(["", each.value.owner], audience.owner) && (
      contains(["", each.value.audience], audience.kind) ? true : each.value.replaces_warning ? contains(local.warning_only_audiences, i) : false
    )
  ]))

  conditions {
    display_name = each.value.title

    condition_prometheus_query_language {
      query               = trimspace(each.value.query)
      duration            = "${60 * each.value.duration_minutes}s"
      evaluation_interval = "60s"
      # A new descriptor can take minutes to become visible.
      disable_metric_validation = true
    }
  }

  documentation {
    mime_type = "text/markdown"
    subject   = each.value.subject
    content   = trimspace(each.value.content)

    links {
      display_name = each.value.link.name
      url          = each.value.link.url
    }
    links {
      display_name = "Dashboard"
      url          = local.dashboard_urls[each.value.destination]
    }
  }

  # The grace period for the first run starts when the policy is created, so the job must exist by then.
  depends_on = [google_cloud_scheduler_job.schedule]
}
