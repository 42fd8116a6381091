# Finds the rules whose threshold is below the min_ratio of a schedule that reads what they match.
# Two globs are taken to overlap if a text made from them, wildcards and all, matches both.

locals {
  low_rules = flatten([
    for s, schedule in var.schedules : [
      for i, rule in var.rules : [
        for threshold in [min(1, compact([rule.warning, rule.critical])...)] : {
          index     = i
          threshold = threshold
          schedule  = merge(schedule, { index = s })
          names     = [for selector in local.rules[i].quotas : local.selectors[selector].name]
          places = [
            { globs = local.rules[i].projects, read = schedule.projects, dropped = schedule.exclude_projects },
            { globs = local.rules[i].owners, read = schedule.owners, dropped = [] },
            {
              globs   = [for location in local.rules[i].locations : replace(location, "/(\\d)-[a-z*?]$/", "$1")]
              read    = [for region in schedule.regions : region == "all" ? "*" : region]
              dropped = []
            },
          ]
        } if rule.enabled && threshold < schedule.min_ratio
      ]
    ]
  ])

  errors = [
    for low in local.low_rules :
    "${low.schedule.origin}quota_config: min_ratio (${low.schedule.min_ratio}) is above the threshold of alert_rules[${low.index}] (${low.threshold}), which would miss every quota between the two. Lower min_ratio, or raise the threshold."
    if anytrue([
      for name in low.names : local.reads[name][low.schedule.index].quota || local.reads[name][low.schedule.index].service && anytrue([
        for text in concat([name], low.schedule.include) :
        can(regex("^${local.regex[name]}$", text)) && can(regex(low.schedule.included, text)) && !can(regex(low.schedule.excluded, text))
      ])
      ]) && alltrue([
      for place in low.places : anytrue(flatten([
        for pair in setproduct(place.globs, place.read) : [
          for text in [pair[0], pair[1], replace(pair[0], "*", pair[1])] : alltrue([
            for n, glob in concat(pair, place.dropped) : can(regex("^${replace(replace(glob, "*", ".*"), "?", ".")}$", text)) == (n < 2)
          ])
        ]
      ]))
    ])
  ]
}
