# "Has stopped reporting" must stay quiet on the weekdays that a cron skips. Its condition has to
# hold for the whole grace period, so it is allowed from that long before a day's first run is
# overdue, which can be on the day before. It ends at midnight, or half an hour after it could fire.

locals {
  overdue = { for name, schedule in var.schedules : name => schedule.first_run + 75 if length(schedule.weekdays) < 7 }

  # That span is covered by the run day moved back to its start, and the run day moved on to its end.
  end_shift   = { for name, overdue in local.overdue : name => max(0, overdue + 30 - 24 * 60) }
  start_shift = { for name, overdue in local.overdue : name => min(overdue - local.grace[name], local.end_shift[name]) }

  weekday_ranges = {
    for name, schedule in var.schedules : name => [
      for first in schedule.weekdays : {
        first = first
        last  = [for day in schedule.weekdays : day if day >= first && !contains(schedule.weekdays, day + 1)][0]
      } if !contains(schedule.weekdays, first - 1)
    ]
  }

  on_run_days = {
    for name in keys(local.overdue) : name => format("\nand on () (\n  %s\n)", join("\n  or ", flatten([
      for shift in distinct([local.start_shift[name], local.end_shift[name]]) : [
        for days in local.weekday_ranges[name] :
        "day_of_week(vector(time() ${shift > 0 ? "-" : "+"} ${60 * abs(shift)})) >= ${days.first} <= ${days.last}"
      ]
    ])))
  }
}
