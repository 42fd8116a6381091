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
}

module "queries" {
  source   = "./modules/queries"
  for_each = local.destinations

  metric_prefix = each.value.metric_prefix
  # One monitoring project may be in another's metrics scope, and would then alert twice.
  project_id = length(local.monitoring_projects) > 1 ? local.monitoring_projects[each.value.project] : null
  schedules  = { for schedule in each.value.schedules : schedule.name => merge(schedule.timing, { uses = schedule.uses }) }

  filters = merge(
    { for key, alert in local.quota_alerts : key => alert.filter },
    { dashboard = { matchers = [for label in local.dashboard_filters : "$${${label}}"] }, all = { matchers = [] } },
  )
}
