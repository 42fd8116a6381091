locals {
  by_quota = "by (project, location, quota_name, dimension)"

  utilization = {
    for name, matchers in var.filters : name => "${local.stem}_utilization{${join(", ", concat([local.resource], matchers))}}"
  }

  # A quota at 0 is not written, so its last point must expire soon after the next run is due.
  # utilization has no schedule label. When windows differ, each longer window therefore skips
  # the projects that only faster schedules read.
  tiers = [
    for window in distinct([for padded in sort(formatlist("%04d", values(local.windows))) : tonumber(padded)]) : {
      window = window
      own    = replace(join("|", [for name, other in local.windows : name if other == window]), ".", "[.]")
      faster = replace(join("|", [for name, other in local.windows : name if other < window]), ".", "[.]")
    }
  ]

  refusals = "max ${local.by_quota} (last_over_time(${replace(local.utilization.dashboard, "_utilization{", "_exceeded{")}[${max(values(local.windows)...)}m]))"

  ratio = {
    for name, series in local.utilization : name => format("max %s (\n%s\n)", local.by_quota, join("\n  or\n", [
      for tier in local.tiers : join("\n", concat(
        ["  last_over_time(${series}[${tier.window}m])"],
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
