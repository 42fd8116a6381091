# What the payload means to the function.

locals {
  with_defaults = merge(
    { for key, rules in local.schema : key => rules.default },
    { for key, value in local.payload : key => value if value != null },
  )

  # The flags that have nothing to read, and so are off => why.
  idle = merge(
    { for key in ["rates", "exceeded"] : key => "services is empty" if length(local.with_defaults.services) == 0 },
    length(setsubtract(local.with_defaults.regions, ["global"])) > 0 ? {} : { ip_ranges = "regions is only \"global\"" },
  )
  settings = merge(local.with_defaults, { for key in keys(local.idle) : key => false })

  # An entry of `exclude` that names a dimension leaves the quota's other dimensions in. Only
  # the function can tell which quota one of Google's names means, so that may be any.
  name_entries = {
    included = coalescelist([for entry in local.settings.include : can(regex("^[^:]*[./-]", entry)) ? "*" : entry], ["*"])
    excluded = [for entry in local.settings.exclude : entry if replace(entry, "/^[^:]*(:\\**)?$/", "") == ""]
  }

  # A plain word is the start of a name. Any other entry is a selector, whose name is a glob.
  name_patterns = {
    for key, entries in local.name_entries : key => format("^(?:%s)$", join("|", [
      for entry in entries :
      replace(replace(split(":", replace(entry, "/^\\w+$/", "$0*"))[0], "*", ".*"), "?", ".")
    ]))
  }
}
