# Refuses settings that are each valid, but together would leave an alert that never fires or notifies nobody.

locals {
  alert_errors = flatten([
    local.thresholds.warning <= local.thresholds.critical ? [] : [
      "alert_thresholds: warning (${local.thresholds.warning}) is above critical (${local.thresholds.critical})."
    ],
    [
      for schedule in local.writing_schedules :
      "${schedule.origin}schedule_config: \"${schedule.cron}\" skips days, but alerts can look back only 25 hours. Run at least daily, or set alert_create = false."
      if schedule.interval_minutes == null
    ],
    [
      for schedule in local.writing_schedules : [
        for key, rule in local.quota_rules :
        "${schedule.origin}quota_config: min_ratio (${schedule.settings.min_ratio}) is above the threshold of the alert \"${rule.title}\" (${rule.threshold}), which would miss every quota between the two."
        if schedule.settings.min_ratio > lookup(rule, "threshold", 1) && (!startswith(key, "quota/") || (
          can(regex(schedule.names.included, trimprefix(key, "quota/"))) && !can(regex(schedule.names.excluded, trimprefix(key, "quota/")))
        ))
      ]
    ],
    length(var.alert_routes) == 0 || anytrue([for schedule in local.schedules : contains(schedule.uses, "owner_label")]) ? [] : [
      "alert_routes: no quota_config sets owner_label, so no quota has an owner."
    ],
    [
      for channel in distinct(flatten([for audience in local.audiences : audience.channels])) :
      "The channel ${channel} is not in a monitoring project (${join(", ", values(local.monitoring_projects))}). A policy can notify only channels of its own project."
      if length(local.monitoring_projects) > 0 && !anytrue([for channels in local.existing_channels : contains(flatten(values(channels)), channel)])
    ],
    [
      for key, id in local.monitoring_projects :
      "notification_channels: none is in the monitoring project ${id}, so its alerts would notify nobody. Add one, or use notification_emails."
      if length(var.notification_channels) > 0 && length(var.notification_emails) + length(local.existing_channels[key][""]) == 0
    ],
  ])
}

resource "terraform_data" "alert_checks" {
  count = var.alert_create ? 1 : 0

  lifecycle {
    precondition {
      condition     = length(local.alert_errors) == 0
      error_message = join("\n", local.alert_errors)
    }
  }
}
