# Which quotas each alert selects, and from what threshold.

module "rules" {
  source = "./modules/rules"

  rules = var.alert_rules
  # `labels = []` means none, but does not convert to a map.
  configs = {
    for name, config in var.alert_configs : name => { for key, value in config : key => value if key == "labels" ? jsonencode(value) != "[]" : true }
  }
  schedules = [
    for key, schedule in local.schedules : merge(schedule.settings, schedule.names, {
      origin = schedule.origin
      owners = contains(schedule.uses, "owner_label") ? ["*"] : [""]
      projects = (
        contains(schedule.uses, "discovery_root") && length(local.project_globs[key]) == 0 ? ["*"] :
        coalesce(schedule.settings.projects, [coalesce(schedule.settings.monitoring_project, var.project_id)])
      )
    }) if !schedule.settings.dry_run
  ]
}

locals {
  thresholds = merge({ warning = 0.8, critical = 0.95 }, var.alert_thresholds)
  configs    = module.rules.configs

  # The quotas that alert_configs takes out of each general alert. A threshold below the critical
  # one replaces only the warning.
  silenced = [for quota, config in local.configs : quota if !config.enabled]
  replaced = {
    warning  = keys(local.configs)
    critical = [for quota, config in local.configs : quota if !config.enabled || config.threshold >= local.thresholds.critical]
  }

  # Forecasts and refusals have no threshold, so rules matter to them only where something is silenced.
  silencing_rules = [
    for term in module.rules.terms : { matchers = term.matchers, threshold = term.enabled ? 1 : 0 }
    if length(local.silenced) > 0 || !alltrue(module.rules.terms[*].enabled)
  ]

  no_config = { documentation = "", labels = {}, quota = "" }

  # The keys are part of the policies' addresses.
  quota_rules = merge(
    {
      for level, general in local.thresholds : level => merge(local.no_config, {
        kind      = "threshold"
        title     = "quota ${level}"
        level     = level
        threshold = general
        except    = local.replaced[level]
        rules = [
          for term in module.rules.terms :
          { matchers = term.matchers, threshold = term.enabled ? coalesce(term.thresholds[level], general) : 0 }
        ]
      })
    },
    {
      for quota, config in local.configs : "quota/${quota}" => merge(config, {
        kind   = "threshold"
        title  = "quota ${quota}"
        level  = config.threshold >= local.thresholds.critical ? "critical" : "warning"
        quota  = quota
        except = []
        # What a rule matches is left to the general alerts.
        rules = [for term in module.rules.terms : { matchers = term.matchers, threshold = 0 } if contains(term.configs, quota)]
      }) if config.enabled
    },
    {
      for kind, title in { forecast = "quota forecast", exceeded = "quota refused requests" } : kind => merge(local.no_config, {
        kind      = kind
        title     = title
        level     = "warning"
        threshold = 1
        except    = local.silenced
        rules     = local.silencing_rules
      })
    },
  )

  # Channels belong to a policy, so each route has its own copy of every alert. The copies split
  # the quotas between them, so each quota still opens only one incident.
  owner_matchers = merge(
    { "" = length(var.alert_routes) == 0 ? "" : "owner!~\"${join("|", keys(var.alert_routes))}\"" },
    { for owner in keys(var.alert_routes) : owner => "owner=\"${owner}\"" },
  )

  quota_alerts = merge([
    for owner, owner_matcher in local.owner_matchers : {
      for key, rule in local.quota_rules : join("/owner/", compact([key, owner])) => merge(rule, {
        owner = owner
        title = join(" for ", compact([rule.title, owner]))
        filter = {
          matchers         = compact([rule.quota == "" ? "" : "quota_name=\"${rule.quota}\"", owner_matcher])
          default_matchers = length(rule.except) == 0 ? [] : ["quota_name!~\"${join("|", rule.except)}\""]
          threshold        = rule.threshold
          rules            = rule.rules
        }
      })
    }
  ]...)
}
