# Normalizes a quota_config, which may be in any form that the function accepts.

locals {
  spellings = {
    for spelling in try(keys(var.config), []) :
    lookup(local.key_by_spelling, replace(lower(spelling), "/[\\s_-]/", ""), spelling) => spelling...
  }

  # null and "" mean "not set".
  given = {
    for key, spellings in local.spellings : key => var.config[spellings[0]]
    if can(local.schema[key]) && try(trimspace(var.config[spellings[0]]), var.config[spellings[0]] == null ? "" : "set") != ""
  }

  # A value of the wrong type becomes null here, and errors.tf reports it.
  strings = {
    for key, value in local.given : key => try(distinct(compact([
      for item in local.schema[key].kind == "text" ? [tostring(value)] : split(",", try(join(",", compact(value)), value)) :
      local.schema[key].keeps_case ? trimspace(item) : trimprefix(lower(trimspace(item)), local.schema[key].optional_prefix)
    ])), null)
    if contains(["text", "list"], local.schema[key].kind)
  }

  values = {
    for key, value in local.given : key => {
      text   = try(one(local.strings[key]), null)
      list   = try(local.strings[key], null)
      flag   = try(tobool(lower(trimspace(value))), null)
      ratio  = try(tonumber(trimspace(value)), null)
      labels = try({ for label in keys(value) : lower(trimspace(label)) => lower(trimspace(value[label])) }, null)
    }[local.schema[key].kind]
  }

  # An empty list means the default. The exception: with discovery_root, `projects = []` skips the
  # monitoring project.
  has_root = try(length(local.values.discovery_root), 0) > 0
  payload = {
    for key, value in local.values : key => value
    if try(length(local.strings[key]), 1) > 0 || (key == "projects" && local.has_root)
  }
}
