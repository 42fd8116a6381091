locals {
  dashboard_urls = {
    for place, dashboard in google_monitoring_dashboard.quotas : place =>
    "https://console.cloud.google.com/monitoring/dashboards/builder/${basename(dashboard.id)}?project=${dashboard.project}"
  }

  explorer_urls = {
    for place, destination in local.destinations : place => format(
      "https://console.cloud.google.com/monitoring/metrics-explorer?project=%s&pageState=%s",
      local.monitoring_projects[destination.project],
      replace(urlencode(jsonencode({
        xyChart = { dataSets = [{ prometheusQuery = "topk(20, ${module.queries[place].ratio.all})", plotType = "LINE", targetAxis = "Y1" }] }
      })), "+", "%20"),
    )
  }

  schedule_outputs = {
    for key, job in google_cloud_scheduler_job.schedule : key => {
      run_now_command      = "gcloud scheduler jobs run ${job.name} --project=${job.project} --location=${job.region}"
      payload              = base64decode(job.pubsub_target[0].data)
      dashboard_url        = lookup(local.dashboard_urls, local.schedules[key].destination, null)
      metrics_explorer_url = lookup(local.explorer_urls, local.schedules[key].destination, null)
    }
  }
}

output "dashboard_url" {
  description = "The default schedule's dashboard; null if it is a dry run and no other schedule writes there."
  value       = local.schedule_outputs.default.dashboard_url
}

output "metrics_explorer_url" {
  description = "Metrics Explorer, showing the default schedule's fullest quotas; null when `dashboard_url` is."
  value       = local.schedule_outputs.default.metrics_explorer_url
}

output "run_now_command" {
  description = "The command that runs the default schedule now."
  value       = local.schedule_outputs.default.run_now_command
}

output "schedules" {
  description = "For every schedule: its `run_now_command`, `payload` (JSON), `dashboard_url` and `metrics_explorer_url`."
  value       = local.schedule_outputs
}

output "logs_url" {
  description = "The function's logs."
  value       = local.logs_url
}

output "service_account_email" {
  description = "The identity that reads quotas and writes metrics."
  value       = google_service_account.run.email
}

output "topic" {
  description = "The topic that triggers the function, as `projects/P/topics/T`."
  value       = local.topic
}

output "grant_commands" {
  description = "With `grants_create = false`, the `gcloud` commands that grant the function its access, one per line; otherwise empty."
  value       = join("\n", local.grant_commands)
}
