# Finds what the function would refuse in the payload, so that the plan fails before any run does.

locals {
  type_names = {
    text   = "a string"
    list   = "a list of strings"
    flag   = "true or false"
    ratio  = "a number"
    labels = "a map of label => value"
  }

  # The known key that shares the most letter pairs with each unknown one.
  nearest_keys = {
    for unknown in setsubtract(keys(local.spellings), keys(local.schema)) : unknown => split(" ", reverse(sort([
      for key in keys(local.schema) : format("%03d %03d %s", length([
        for i in range(length(key) - 1) : i if strcontains(lower(unknown), substr(key, i, 2))
      ]), 999 - length(key), key)
    ]))[0])
  }

  errors = flatten([
    can(keys(var.config)) ? [] : ["it must be a map of payload keys"],
    [
      for unknown, nearest in local.nearest_keys : nearest[0] == "000"
      ? "unknown key \"${unknown}\"; the keys are ${join(", ", keys(local.schema))}"
      : "unknown key \"${unknown}\"; did you mean \"${nearest[2]}\"?"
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
      for key, labels in local.payload : [
        for label, value in labels : "${key}: \"${label}\" = \"${value}\" is not a valid project label"
        if !can(regex(local.schema[key].key_pattern, label)) || !can(regex(local.schema[key].value_pattern, value))
      ] if local.schema[key].kind == "labels" && labels != null
    ],
    [
      for key, ratio in local.payload : "${key} must be from 0 to 1: 0.5 for 50%"
      if local.schema[key].kind == "ratio" && try(ratio < 0 || ratio > 1, false)
    ],
  ])
}
