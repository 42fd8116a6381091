locals {
  writing_schedules = [for schedule in local.schedules : schedule if !schedule.settings.dry_run]

  # Schedules that write under one prefix in one project share quota alerts and a dashboard.
  destinations = {
    for key, schedules in { for schedule in local.writing_schedules : schedule.destination => schedule... } : key => {
      project       = schedules[0].monitoring_project
      metric_prefix = schedules[0].settings.metric_prefix
      schedules     = schedules
      uses          = distinct(flatten(schedules[*].uses))
      title         = schedules[0].settings.metric_prefix == "quota" ? var.name : "${var.name} (${schedules[0].settings.metric_prefix})"
    }
  }

  narrowing_keys = ["include", "exclude", "exclude_projects", "exclude_folders", "project_labels", "exclude_project_labels"]

  # Schedule => other schedule => whether the other has all of its roots and projects, and writes to the same place.
  reads_within = {
    for key, schedule in local.schedules : key => {
      for other_key, other in local.schedules : other_key =>
      other.destination == schedule.destination && length(setsubtract(local.read_scopes[key], local.read_scopes[other_key])) == 0
    }
  }

  # A cron that skips dates or months has no weekday on which it is sure to run.
  run_weekdays = { for key, schedule in local.schedules : key => coalesce(schedule.timing.weekdays, []) }

  # Schedules covered by a forecast schedule: it reads all that they do, on all the same days and with
  # the same owners. Typically a daily one covers an hourly one.
  forecast_schedules = [
    for key, schedule in local.schedules : schedule.name if anytrue([
      for other_key, other in local.schedules : alltrue(flatten([
        local.reads_within[key][other_key],
        length(setsubtract(local.run_weekdays[key], local.run_weekdays[other_key])) == 0,
        schedule.settings.owner_label == null || other.settings.owner_label == schedule.settings.owner_label,
        [
          for name in ["regions", "services"] :
          contains(other.settings[name], "all") || length(setsubtract(schedule.settings[name], other.settings[name])) == 0
        ],
        length(local.project_globs[other_key]) == 0 || toset(local.project_globs[other_key]) == toset(local.project_globs[key]),
        [for name in setintersection(local.narrowing_keys, other.uses) : other.settings[name] == schedule.settings[name]],
      ])) if contains(other.uses, "forecast") && !other.settings.dry_run
    ])
  ]
}

module "queries" {
  source   = "./modules/queries"
  for_each = local.destinations

  metric_prefix = each.value.metric_prefix
  # One monitoring project may be in another's metrics scope, and would then alert twice.
  project_id = length(local.monitoring_projects) > 1 ? local.monitoring_projects[each.value.project] : null
  schedules = {
    for schedule in each.value.schedules :
    schedule.name => merge(schedule.timing, { uses = schedule.uses, is_forecast = contains(local.forecast_schedules, schedule.name) })
  }

  filters = merge(
    { for key, alert in local.quota_alerts : key => alert.filter },
    { dashboard = { matchers = [for label in local.dashboard_filters : "$${${label}}"] }, all = { matchers = [] } },
  )
}
