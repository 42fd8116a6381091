locals {
  schedule_inputs = merge(
    { default = { origin = "", schedule_config = var.schedule_config, quota_config = var.quota_config } },
    {
      for key, schedule in var.schedules : key => {
        origin          = "schedules.${key}."
        schedule_config = try(coalesce(schedule.schedule_config), "0 * * * *")
        quota_config    = try(coalesce(schedule.quota_config), {})
      }
    },
  )

  # Stands for the host project in for_each keys, because project_id may be unknown until apply.
  # No project can have so short an id.
  host = "host"

  # `payload` is what the job sends; `settings` also holds the defaults of the keys that are not set.
  checked_schedules = {
    for key, checked in module.payload : key => {
      origin   = local.schedule_inputs[key].origin
      name     = lookup(checked.payload, "schedule_name", key)
      cron     = module.cron[key].expression
      timing   = module.cron[key].timing
      payload  = checked.payload
      settings = checked.settings
      names    = checked.name_patterns
      uses     = checked.keys_in_use
      warnings = checked.warnings
      monitoring_project = (
        checked.settings.monitoring_project == null ? local.host :
        checked.settings.monitoring_project == var.project_id ? local.host : checked.settings.monitoring_project
      )
    }
  }

  schedules = {
    for key, schedule in local.checked_schedules :
    key => merge(schedule, { destination = "${schedule.monitoring_project}/${schedule.settings.metric_prefix}" })
  }

  uses = flatten([for schedule in local.schedules : schedule.uses])
}

module "payload" {
  source   = "./modules/payload"
  for_each = local.schedule_inputs

  config = each.value.quota_config
  origin = "${each.value.origin}quota_config"
}

module "cron" {
  source   = "./modules/cron"
  for_each = local.schedule_inputs

  expression = each.value.schedule_config
  origin     = "${each.value.origin}schedule_config"
}

resource "google_cloud_scheduler_job" "schedule" {
  for_each = local.schedules

  project   = local.project_id
  region    = coalesce(var.scheduler_region, var.region)
  name      = "${var.name}-${each.key}"
  schedule  = each.value.cron
  time_zone = "Etc/UTC"

  pubsub_target {
    topic_name = local.topic
    data = base64encode(jsonencode(merge(
      { monitoring_project = var.project_id, schedule_name = each.value.name },
      each.value.payload,
      { cron = each.value.cron },
    )))
  }

  lifecycle {
    precondition {
      condition     = length([for other in local.schedules : other if other.name == each.value.name]) == 1
      error_message = "Two schedules have the schedule_name \"${each.value.name}\", so one could hide that the other has stopped."
    }
  }

  # The grants must exist before the first run, or that run fails and raises an alert. So must the
  # descriptors, or the run's first writes would race to create them.
  depends_on = [
    google_monitoring_metric_descriptor.metric,
    google_cloud_run_service_iam_member.trigger_invokes,
    google_pubsub_topic_iam_member.run_publishes_shards,
    google_project_iam_member.run_writes_metrics,
    google_project_iam_member.run_reads,
    google_folder_iam_member.run_reads,
    google_organization_iam_member.run_reads,
  ]
}
