locals {
  by_quota = "by (project, location, quota_name, dimension, owner)"

  # The gauges that have a series for each quota, with the window of each schedule that writes them.
  gauges = {
    ratio = { metric = "utilization", windows = local.windows }
    trend = { metric = "utilization", windows = local.forecast_windows }
    refusals = {
      metric  = "exceeded"
      windows = { for name, window in local.windows : name => window if contains(var.schedules[name].uses, "exceeded") }
    }
    forecast = {
      metric  = "days_until_full"
      windows = { for name, window in local.forecast_windows : name => window if contains(var.schedules[name].uses, "forecast") }
    }
  }
  written_gauges = { for key, gauge in local.gauges : key => gauge if length(gauge.windows) > 0 }

  # Without rules, the default matchers can go straight into the selector.
  selectors = {
    for name, filter in var.filters :
    name => "{${join(", ", concat([local.resource], filter.matchers, length(filter.rules) == 0 ? filter.default_matchers : []))}}"
  }

  # A quota at 0 is not written, so its last point must expire soon after the next run is due.
  # These gauges have no schedule label. When windows differ, each longer window therefore skips
  # the projects that only faster schedules read.
  tiers = {
    for key, gauge in local.written_gauges : key => [
      for window in distinct([for padded in sort(formatlist("%04d", values(gauge.windows))) : tonumber(padded)]) : {
        window = window
        own    = replace(join("|", [for name, other in gauge.windows : name if other == window]), ".", "[.]")
        faster = replace(join("|", [for name, other in gauge.windows : name if other < window]), ".", "[.]")
      }
    ]
  }

  # Gauge => filter => the current value of each quota.
  current = {
    for key, gauge in local.written_gauges : key => {
      for name, selector in local.selectors : name => format("max %s (\n%s\n)", local.by_quota, join("\n  or\n", [
        for tier in local.tiers[key] : join("\n", concat(
          ["  last_over_time(${local.stem}_${gauge.metric}${selector}[${tier.window}m])"],
          tier.faster == "" ? [] : [
            "  unless on (project) (",
            "    last_over_time(${local.stem}_monitor_project_up{${local.resource}, schedule=~\"${tier.faster}\"}[${tier.window}m])",
            "    unless on (project)",
            "    last_over_time(${local.stem}_monitor_project_up{${local.resource}, schedule=~\"${tier.own}\"}[${tier.window}m])",
            "  )",
          ],
        ))
      ]))
    }
  }
}
