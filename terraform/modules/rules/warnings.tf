# Warns of a quota name that is unknown, or that no schedule reads. quotas.json lists Compute's
# quotas and a few others. The rest are recognized by their service's prefix.

locals {
  known = jsondecode(file("${path.module}/quotas.json"))

  read_quotas = [
    for schedule in var.schedules : [
      for name, quota in local.known.quotas : name if alltrue([
        length(quota.services) == 0 || length(setintersection(schedule.services, concat(quota.services, ["all"]))) > 0,
        anytrue([for region in schedule.regions : region == "all" || (region == "global" ? quota.global : quota.regional)]),
        schedule.ip_ranges || !contains(keys(quota), "ip_range"),
        can(regex(schedule.included, name)),
        !can(regex(schedule.excluded, name)),
      ])
    ]
  ]

  service_prefixes = {
    for service in setsubtract(concat(local.known.services, flatten(var.schedules[*].services)), ["all"]) :
    service => "${replace(trimsuffix(service, ".googleapis.com"), "/\\W/", "_")}_"
  }

  references = flatten([
    [for name, config in local.configs : { origin = "alert_configs.${name}", name = name, enabled = config.enabled }],
    [
      for i, rule in local.rules : [
        for selector in rule.quotas : { origin = "alert_rules[${i}]", name = local.selectors[selector].name, enabled = rule.enabled }
      ]
    ],
  ])

  matches = {
    for name in distinct(local.references[*].name) : name => {
      quotas = regexall("(?m)^${lookup(local.regex, name, name)}$", join("\n", keys(local.known.quotas)))
      # Compute's families have no prefix, but all are named X_per_Y. A leading wildcard fits any service.
      services = contains(keys(local.known.quotas), name) ? [] : [
        for service, prefix in local.service_prefixes : service
        if startswith(name, prefix) || !can(regex("^\\w", name)) || (service == "compute.googleapis.com" && strcontains(name, "_per_"))
      ]
    }
  }

  # Name => for each schedule, whether it reads a listed quota of that name, and a service that may have one.
  reads = {
    for name, match in local.matches : name => [
      for i, schedule in var.schedules : {
        quota   = length(setintersection(match.quotas, local.read_quotas[i])) > 0
        service = length(match.services) > 0 && length(setintersection(schedule.services, concat(match.services, ["all"]))) > 0
      }
    ]
  }

  # A glob may match a quota that is not listed, so only a whole name can be unknown.
  unmatched_names = [for name, match in local.matches : name if length(match.quotas) + length(match.services) == 0]
  unknown_names   = [for name in local.unmatched_names : name if can(regex("^\\w+$", name))]
  unread_names = [
    for name, reads in local.reads : name
    if can(regex("^\\w", name)) && !contains(local.unmatched_names, name) && !anytrue(concat(reads[*].quota, reads[*].service))
  ]

  warnings = distinct(concat(
    [
      for reference in local.references :
      "${reference.origin}: \"${reference.name}\" is not the name of a known quota. `quota-monitor report` lists the names in use."
      if contains(local.unknown_names, reference.name)
    ],
    # Silencing a quota that is not read does no harm.
    [
      for reference in local.references :
      "${reference.origin}: no schedule reads \"${reference.name}\". Check regions, services, ip_ranges, include and exclude in quota_config."
      if reference.enabled && contains(local.unread_names, reference.name)
    ],
  ))
}
