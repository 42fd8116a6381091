locals {
  thresholds = merge({ warning = 0.8, critical = 0.95 }, var.alert_thresholds)

  overrides = {
    for name, config in var.alert_configs : trimsuffix(lower(name), "/ratio") => {
      threshold     = tonumber(try(coalesce(config.threshold), 0.75))
      enabled       = tobool(try(coalesce(config.enabled), true))
      documentation = try(coalesce(config.documentation), "")
      labels        = try(coalesce(tomap(config.labels)), {})
    }
  }
  silenced = [for quota, override in local.overrides : quota if !override.enabled]

  quota_rules = merge(
    {
      for level, threshold in local.thresholds : level => {
        title     = "quota ${level}"
        severity  = upper(level)
        threshold = threshold
        matcher   = length(local.overrides) == 0 ? "" : "quota_name!~\"${join("|", keys(local.overrides))}\""
      }
    },
    {
      for quota, override in local.overrides : "quota/${quota}" => merge(override, {
        title    = "quota ${quota}"
        severity = override.threshold >= local.thresholds.critical ? "CRITICAL" : "WARNING"
        matcher  = "quota_name=\"${quota}\""
      }) if override.enabled
    },
    {
      forecast = {
        title    = "quota forecast"
        severity = "WARNING"
        matcher  = length(local.silenced) == 0 ? "" : "quota_name!~\"${join("|", local.silenced)}\""
      }
    },
  )

  # Channels belong to a policy, so each route has its own copy of every rule. The copies split
  # the quotas between them, so each quota still opens only one incident.
  owner_matchers = merge(
    { "" = length(var.alert_routes) == 0 ? "" : "owner!~\"${join("|", keys(var.alert_routes))}\"" },
    { for owner in keys(var.alert_routes) : owner => "owner=\"${owner}\"" },
  )

  quota_alerts = merge([
    for owner, owner_matcher in local.owner_matchers : {
      for key, rule in local.quota_rules : join("/owner/", compact([key, owner])) => merge(rule, {
        rule     = key
        owner    = owner
        title    = join(" for ", compact([rule.title, owner]))
        matchers = compact([rule.matcher, owner_matcher])
      })
    }
  ]...)

  # Monitoring fills in these placeholders for each incident. A label that a series lacks becomes empty.
  incident = merge(
    { for label in ["project", "location", "quota_name", "dimension"] : label => "$${metric_or_resource.label.${label}}" },
    { value = "$${metric.label.value}" },
  )
  incident_quota = "${local.incident.quota_name} ${local.incident.dimension} in ${local.incident.project}, ${local.incident.location}"
  increase_url   = "https://console.cloud.google.com/iam-admin/quotas?project=${local.incident.project}"

  quota_policies = merge([
    for place, destination in local.destinations : {
      for key, alert in local.quota_alerts : "${place}/${key}" => merge(
        {
          destination      = place
          owner            = alert.owner
          title            = alert.title
          severity         = alert.severity
          labels           = try(alert.labels, {})
          duration_minutes = 0
          link             = { name = "Request an increase", url = local.increase_url }
        },
        alert.rule == "forecast" ? {
          query   = "round((\n${module.queries[place].days_until_full[key]}\n) <= ${var.alert_forecast_days}, 0.1)"
          subject = "Quota ${local.incident_quota} fills in ${local.incident.value} days"
          content = templatefile("${path.module}/runbooks/forecast.md", merge(local.incident, { increase_url = local.increase_url }))
          } : {
          query   = "round(100 * (${module.queries[place].ratio[key]} >= ${alert.threshold}), 0.1)"
          subject = "Quota ${local.incident_quota} is at ${local.incident.value}%"
          content = templatefile("${path.module}/runbooks/threshold.md", merge(local.incident, {
            increase_url = local.increase_url
            percent      = format("%.10g", 100 * alert.threshold)
            notes        = try(alert.documentation, "")
          }))
        },
      )
      if alltrue([
        alert.rule != "forecast" || (var.alert_forecast_days > 0 && module.queries[place].can_forecast),
        alert.owner == "" || anytrue([for schedule in destination.schedules : contains(schedule.uses, "owner_label")]),
      ])
    }
  ]...)
}
