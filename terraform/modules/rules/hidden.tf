# Finds the entries that earlier rules leave nothing to match.

locals {
  # A space parts a selector's name from its dimension, because neither can hold one.
  globs = [
    for entry in local.entries : {
      quotas    = [for selector in entry.quotas : "${local.selectors[selector].name} ${local.selectors[selector].dimension}"]
      projects  = entry.projects
      locations = entry.locations
      owners    = entry.owners
    }
  ]

  # One glob covers another if it matches the other's text, and only a star matches a star.
  covers = [
    for i, rule in var.rules : {
      for field, globs in local.globs[i] : field => format(
        "^(%s)%s$",
        join("|", [for glob in globs : replace(replace(replace(glob, ".", "[.]"), "*", "[^ ]*"), "?", "[^ *]")]),
        field == "locations" ? local.zone_suffix : "",
      )
    }
  ]

  # Entry => field => for each glob, the earlier rules that cover it.
  covering = [
    for i, fields in local.globs : [
      for field, globs in fields : distinct([
        for glob in globs : toset([for j, covers in local.covers : tostring(j) if j < i && can(regex(covers[field], glob))])
      ])
    ]
  ]

  # Entry => for each combination of a quota, a project, a location and an owner, the rules that take it.
  takers = [for fields in local.covering : [for sets in setproduct(fields...) : sort(setintersection(sets...))]]

  hidden_warnings = [
    for i, takers in local.takers : format(
      "%s has no effect: the first matching rule decides, and all that it matches is matched by %s.",
      local.entries[i].origin, join(" or ", formatlist("alert_rules[%s]", distinct([for rules in takers : rules[0]]))),
    ) if alltrue([for rules in takers : length(rules) > 0])
  ]
}
