# Finds the quotas that an entry names but no schedule reads. quotas.json is generated from the
# names that the function knows; other services' quotas are recognized by how their names start.

locals {
  known = jsondecode(file("${path.module}/quotas.json"))

  service_prefixes = {
    for service in setsubtract(concat(local.known.services, flatten(var.schedules[*].services)), ["all"]) :
    service => "${replace(trimsuffix(service, ".googleapis.com"), "/\\W/", "_")}_"
  }

  name_globs = distinct([for parts in local.selectors : parts.name])
  stems      = { for glob in local.name_globs : glob => replace(glob, "/[*?].*/", "") }
  known_names = {
    for glob in local.name_globs : glob => regexall("(?m)^${local.regex[glob]}$", join("\n", keys(local.known.quotas)))
  }

  # The services that may have a quota of this name, although it is not a known one. Compute's
  # families have no prefix, but all are named X_per_Y.
  possible_services = {
    for glob in local.name_globs : glob => [
      for service, prefix in local.service_prefixes : service if !contains(local.known_names[glob], glob) && anytrue([
        startswith(glob, prefix),
        local.stems[glob] != glob && startswith(prefix, local.stems[glob]),
        service == "compute.googleapis.com" && strcontains(glob, "_per_"),
      ])
    ]
  }

  # Each quota that a selector may mean. One with no `services` comes from the Compute API, and has no
  # dimension. One with no `name` stands for whatever else a glob matches.
  candidates = {
    for selector, parts in local.selectors : selector => concat(
      [
        for name in local.known_names[parts.name] : merge(local.known.quotas[name], { name = name })
        if length(local.known.quotas[name].services) > 0 || trim(parts.dimension, "*") == ""
      ],
      [
        for services in [local.possible_services[parts.name]] :
        { name = local.stems[parts.name] == parts.name ? parts.name : "", services = services, global = true, regional = true }
        if length(services) > 0
      ],
    )
  }

  # For each selector of each entry: every pair of a schedule and a candidate, and what lets the one read the other.
  reads = flatten([
    for i, entry in local.entries : [
      for selector in entry.quotas : {
        entry    = i
        selector = selector
        pairs = flatten([
          for s, schedule in var.schedules : [
            for quota in local.candidates[selector] : {
              schedule = s
              service  = length(quota.services) == 0 || length(setintersection(concat(quota.services, ["all"]), schedule.services)) > 0
              location = (quota.global && local.shared_places[i][s].global) || (quota.regional && local.shared_places[i][s].regional)
              name     = quota.name == "" || (can(regex(schedule.included, quota.name)) && !can(regex(schedule.excluded, quota.name)))
            }
          ]
        ])
      }
    ]
  ])

  readers = [
    for read in local.reads : distinct([for pair in read.pairs : pair.schedule if pair.service && pair.location && pair.name])
  ]

  name_hints = {
    for glob in local.name_globs : glob => concat(
      [
        for names in [[for name in keys(local.known.quotas) : name if startswith(name, glob)]] :
        "It must match a whole name, such as ${names[0]}; alert_rules also takes globs, such as ${glob}*." if length(names) > 0
      ],
      endswith(glob, "pus") ? ["Newer machine and GPU families are dimensions of cpus_per_vm_family and gpus_per_gpu_family."] : [],
      ["`quota-monitor report --all` lists the names in use."],
    )[0]
  }

  needed_service = {
    for selector, services in { for selector, quotas in local.candidates : selector => distinct(flatten(quotas[*].services)) } :
    selector => length(services) == 1 ? services[0] : "its service"
  }

  # Only the first cause is given. Silencing a quota that is not read does no harm.
  quota_causes = [
    for r, read in local.reads : compact(length(local.candidates[read.selector]) == 0 ? [
      length(local.known_names[local.selectors[read.selector].name]) > 0
      ? "names a dimension of a quota that has none."
      : "is not the name of a known quota. ${local.name_hints[local.selectors[read.selector].name]}"
      ] : !local.entries[read.entry].enabled || read.selector == "*" ? [] : [
      anytrue(read.pairs[*].service) ? "" :
      "is read only if services in a quota_config holds ${local.needed_service[read.selector]}.",
      anytrue([for pair in read.pairs : pair.service && pair.location]) ? "" :
      "is ${anytrue(local.candidates[read.selector][*].regional) ? "a regional" : "a global"} quota, which the regions of quota_config${contains(local.entries[read.entry].locations, "*") ? "" : " or the rule's locations"} leave out.",
      length(local.readers[r]) > 0 ? "" : "is left out by include or exclude in quota_config.",
      !can(regex("[:/*](per_\\w+|concurrent)$", ":${local.selectors[read.selector].dimension}")) || contains(local.uses, "rates") || contains(local.uses, "exceeded") ? "" :
      "is a rate, which is read only with rates = true in a quota_config.",
    ])
  ]

  quota_warnings = [
    for r, read in local.reads : "${local.entries[read.entry].origin}: \"${read.selector}\" ${local.quota_causes[r][0]}"
    if length(local.quota_causes[r]) > 0
  ]

  min_ratio_warnings = distinct(flatten([
    for r, read in local.reads : [
      for s in local.readers[r] : [
        for threshold in local.entries[read.entry].thresholds :
        "${local.entries[read.entry].origin}: its threshold (${threshold}) is below min_ratio (${var.schedules[s].min_ratio}) in ${var.schedules[s].origin}quota_config, so it misses every quota between the two."
        if threshold < var.schedules[s].min_ratio && local.shared_places[read.entry][s].project
      ]
    ] if local.entries[read.entry].enabled
  ]))
}
