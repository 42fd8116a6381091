# Finds what the function would refuse in the payload, so that the plan fails before any run does.

locals {
  type_names = {
    text   = "a string"
    list   = "a list of strings"
    flag   = "true or false"
    ratio  = "a number"
    labels = "a map of label => a value, a glob or a list of these"
  }

  # Keys that people expect from other tools.
  hints = {
    threshold = "thresholds are in the variable alert_thresholds"
    filter    = "did you mean \"include\"?"
    keyword   = "did you mean \"include\"?"
  }

  errors = flatten([
    can(keys(var.config)) ? [] : ["it must be a map of payload keys"],
    [
      for unknown in setsubtract(keys(local.spellings), keys(local.schema)) : "unknown key \"${unknown}\"; ${concat(
        [for word, hint in local.hints : hint if strcontains(lower(unknown), word)],
        ["the keys are ${join(", ", keys(local.schema))}"],
      )[0]}"
    ],
    [for key, spellings in local.spellings : "${key} is given twice, as ${join(" and ", spellings)}" if length(spellings) > 1],
    [for key, value in local.payload : "${key} must be ${local.type_names[local.schema[key].kind]}" if value == null],
    [
      for key, items in local.strings : [
        for item in items : key == "regions" && can(regex("^[a-z]+-[a-z]+\\d+-[a-z]$", item))
        ? "regions: \"${item}\" is a zone; its region is ${replace(item, "/-[a-z]$/", "")}"
        : "${key}: \"${item}\" is not ${local.schema[key].wanted}"
        if !can(regex(local.schema[key].pattern, item)) || can(regex(local.schema[key].refuse, item))
      ] if items != null
    ],
    [
      for id in local.settings.projects == null ? [] : local.settings.projects : "projects: \"${id}\" is a glob, which needs discovery_root to match in"
      if can(regex("[*?]", id)) && length(local.settings.discovery_root) == 0
    ],
    [
      for key, labels in local.payload : [
        for label, value in labels : "${key}: \"${label}\" = ${jsonencode(value)} is not a valid project label"
        if length(flatten([value])) == 0 || !can([
          regex(local.schema[key].key_pattern, label),
          [for item in flatten([value]) : regex(local.schema[key].value_pattern, item)],
        ])
      ] if local.schema[key].kind == "labels" && labels != null
    ],
    [
      for key, ratio in local.payload : "${key} must be from 0 to 1: 0.5 for 50%"
      if local.schema[key].kind == "ratio" && ratio != null ? ratio < 0 || ratio > 1 : false
    ],
  ])
}
