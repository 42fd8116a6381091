# Turns alert_rules into PromQL label matchers, and finds the rules and alert_configs that have no effect.

locals {
  configs = { for name, config in var.configs : trimsuffix(lower(name), "/ratio") => config }

  # For the warnings, an entry of alert_configs is a rule for one quota that follows all the others.
  entries = concat(
    [
      for i, rule in var.rules : {
        origin     = "alert_rules[${i}]"
        enabled    = rule.enabled
        thresholds = [for threshold in [rule.warning, rule.critical] : threshold if threshold != null]
        quotas     = distinct([for selector in rule.quotas : lower(selector)])
        projects   = distinct([for project in rule.projects : trimprefix(lower(project), "projects/")])
        locations  = distinct([for location in rule.locations : lower(location) == "all" ? "*" : lower(location)])
        owners     = distinct([for owner in rule.owners : lower(owner)])
      }
    ],
    [
      for name, config in local.configs : {
        origin     = "alert_configs.${name}"
        enabled    = config.enabled
        thresholds = []
        quotas     = [name]
        projects   = ["*"]
        locations  = ["*"]
        owners     = ["*"]
      }
    ],
  )

  # Selector => its two globs. Without a colon it selects every dimension.
  selectors = {
    for selector in distinct(flatten(local.entries[*].quotas)) :
    selector => regex("^(?P<name>[^:]*):(?P<dimension>.*)$", strcontains(selector, ":") ? selector : "${selector}:*")
  }

  # Glob => regular expression. A dot is the only special character that validation lets through.
  regex = {
    for glob in distinct(flatten([
      [for entry in local.entries : [entry.projects, entry.locations, entry.owners]],
      [for parts in local.selectors : [parts.name, parts.dimension]],
      var.schedules[*].regions,
    ])) : glob => replace(replace(replace(glob, ".", "[.]"), "*", ".*"), "?", ".")
  }

  # A region includes its zones.
  zone_suffix = "(-[a-z])?"

  patterns = [
    for entry in local.entries : {
      project  = join("|", [for glob in entry.projects : local.regex[glob]])
      location = "(${join("|", [for glob in entry.locations : local.regex[glob]])})${local.zone_suffix}"
      owner    = join("|", [for glob in entry.owners : local.regex[glob]])
    }
  ]

  # Matchers can only be joined by "and", so a rule has one term for each dimension that it names.
  terms = flatten([
    for i, rule in var.rules : [
      for dimension, names in {
        for selector in local.entries[i].quotas : local.selectors[selector].dimension => local.regex[local.selectors[selector].name]...
        } : {
        enabled    = rule.enabled
        thresholds = { warning = rule.warning, critical = rule.critical }
        configs    = [for name in keys(local.configs) : name if can(regex("^(${join("|", names)})$", name))]
        matchers = compact([
          contains(names, ".*") ? "" : "quota_name=~\"${join("|", names)}\"",
          dimension == "*" ? "" : dimension == "" ? "dimension=\"\"" : "dimension=~\"(?i)${local.regex[dimension]}\"",
          contains(local.entries[i].projects, "*") ? "" : "project=~\"${local.patterns[i].project}\"",
          contains(local.entries[i].locations, "*") ? "" : "location=~\"${local.patterns[i].location}\"",
          contains(local.entries[i].owners, "*") ? "" : "owner=~\"${local.patterns[i].owner}\"",
        ])
      }
    ]
  ])
}
