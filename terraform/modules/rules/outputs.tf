output "configs" {
  description = "Quota name => its entry of alert_configs, with defaults."
  value       = local.configs
}

output "terms" {
  description = "The rules in order, as {matchers, enabled, thresholds, configs}. A threshold left out is null, and `configs` are the quotas of alert_configs that the term can match."
  value       = local.terms
}

output "warnings" {
  description = "Why an entry has no effect, or less than it seems to."
  value = length(var.schedules) == 0 ? [] : concat(
    local.hidden_warnings, local.quota_warnings, local.place_warnings, local.min_ratio_warnings,
  )
}
