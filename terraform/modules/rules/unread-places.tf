# Finds the projects, locations and owners that a rule names but no schedule reads.

locals {
  uses = distinct(flatten(var.schedules[*].uses))

  # Glob => for each schedule, whether it may read a project that matches.
  reads_project = {
    for glob in distinct(flatten(local.entries[*].projects)) : glob => [
      for schedule in var.schedules :
      schedule.projects == null ? true : anytrue([for id in schedule.projects : can(regex("^${local.regex[glob]}$", id))])
    ]
  }

  # Glob => for each schedule, whether it may read a location that matches. Two globs are taken to overlap.
  reads_location = {
    for glob in distinct(flatten(local.entries[*].locations)) : glob => [
      for schedule in var.schedules : {
        global = can(regex("^${local.regex[glob]}$", "global")) && length(setintersection(schedule.regions, ["global", "all"])) > 0
        regional = glob != "global" && anytrue([
          for region in setsubtract(schedule.regions, ["global"]) : anytrue([
            region == "all" && can(regex("[*?]|^[a-z]+(-[a-z]+)+\\d+${local.zone_suffix}$", glob)),
            can(regex("^${local.regex[region]}${local.zone_suffix}$", glob)),
            can(regex("^${local.regex[glob]}$", region)),
            can(regex("[*?].* .*[*?]", "${glob} ${region}")),
          ])
        ])
      }
    ]
  }

  # Entry => schedule => what they have in common.
  shared_places = [
    for entry in local.entries : [
      for s, schedule in var.schedules : {
        project  = anytrue([for glob in entry.projects : local.reads_project[glob][s]])
        global   = anytrue([for glob in entry.locations : local.reads_location[glob][s].global])
        regional = anytrue([for glob in entry.locations : local.reads_location[glob][s].regional])
      }
    ]
  ]

  place_warnings = flatten([
    for entry in local.entries : [
      [
        for glob in entry.projects : "${entry.origin}: no schedule reads the project \"${glob}\"."
        if !anytrue(local.reads_project[glob])
      ],
      [
        for glob in entry.locations : "${entry.origin}: no schedule reads the location \"${glob}\"; see regions in quota_config."
        if !anytrue(flatten([for places in local.reads_location[glob] : values(places)]))
      ],
      contains(entry.owners, "*") || contains(local.uses, "owner_label") ? [] : [
        "${entry.origin}: it names owners, but no quota_config sets owner_label."
      ],
    ]
  ])
}
