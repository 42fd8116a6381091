output "ratio" {
  description = "Filter name => the current ratio of each quota."
  value       = local.ratio
}

output "refusals" {
  description = "The minutes with refused requests of each quota that the dashboard's filters select."
  value       = local.refusals
}

output "days_until_full" {
  description = "Filter name => the days left for each quota that grows steadily."
  value       = local.days_until_full
}

output "can_forecast" {
  description = "Whether any schedule runs often enough to show a trend within a day."
  value       = length(local.trend_intervals) > 0
}

output "health" {
  description = "Schedule name => health check => {query, duration in minutes}."
  value       = local.health
}

output "latest" {
  description = "Health metric => its current value in every schedule."
  value = {
    for metric in local.health_metrics : metric => join("\nor\n", [
      for name, series in local.series : "last_over_time(${series[metric]}[${local.windows[name]}m])"
    ])
  }
}
