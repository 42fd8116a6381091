# Normalizes a quota_config, which may be in any form that the function accepts.

locals {
  spellings = {
    for spelling in try(keys(var.config), []) :
    lookup(local.key_by_spelling, replace(lower(spelling), "/[\\s_-]/", ""), spelling) => spelling...
  }

  # null and "" mean "not set".
  given = {
    for key, spellings in local.spellings : key => var.config[spellings[0]]
    if contains(keys(local.schema), key) && try(trimspace(var.config[spellings[0]]) != "", var.config[spellings[0]] != null)
  }

  # A value of the wrong type becomes null here, and errors.tf reports it.
  strings = {
    for key, value in local.given : key => try(distinct(compact([
      for item in local.schema[key].kind == "text" ? [tostring(value)] : split(",", join(",", compact(flatten([value])))) :
      local.schema[key].keeps_case ? trimspace(item) : trimprefix(lower(trimspace(item)), local.schema[key].optional_prefix)
    ])), null)
    if contains(["text", "list"], local.schema[key].kind)
  }

  values = merge(
    { for key, items in local.strings : key => items if local.schema[key].kind == "list" },
    { for key, items in local.strings : key => items == null ? null : one(items) if local.schema[key].kind == "text" },
    { for key, value in local.given : key => try(tobool(lower(trimspace(value))), null) if local.schema[key].kind == "flag" },
    { for key, value in local.given : key => try(tonumber(trimspace(value)), null) if local.schema[key].kind == "ratio" },
    {
      # A label's value is one string (the first form), a comma-separated string, or a list.
      for key, labels in local.given : key => try({
        for label in keys(labels) : lower(trimspace(label)) => try(
          regex("^[^,]*$", lower(trimspace(labels[label]))),
          compact([for item in split(",", labels[label]) : lower(trimspace(item))]),
          [for item in tolist(labels[label]) : lower(trimspace(item))],
        )
      }, null) if local.schema[key].kind == "labels"
    },
  )

  # An empty list means the default, except where it leaves something else to read.
  empty    = [for key, items in local.strings : key if jsonencode(items) == "[]"]
  has_root = contains(keys(local.strings), "discovery_root") && !contains(local.empty, "discovery_root")
  payload = {
    for key, value in local.values : key => value
    if !contains(local.empty, key) || key == "services" || (key == "projects" && local.has_root)
  }
}
