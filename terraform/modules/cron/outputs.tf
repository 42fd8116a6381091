output "expression" {
  description = "The expression, with single spaces."
  value       = join(" ", local.words)

  precondition {
    condition = length(local.words) == 5 && length(local.invalid_fields) == 0
    error_message = format(
      "%s: %q is not a cron expression such as \"0 * * * *\": %s.", var.origin, var.expression,
      length(local.words) == 5 ? "check its ${join(" and ", local.invalid_fields)}" : "it needs five fields"
    )
  }
}

output "timing" {
  description = "When it runs. `interval` and `shortest_gap` are the longest and shortest wait in minutes if it ran every day, and `first_run` is in minutes after midnight. `weekdays` count from Sunday, 0; null if it also skips dates or months."
  value = {
    interval     = max(local.night, local.day_gaps...)
    shortest_gap = min(local.night, local.day_gaps...)
    first_run    = local.first_run
    weekdays     = local.skips_dates ? null : local.weekdays
  }
}
