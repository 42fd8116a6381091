# Works out on which days the expression fires, and the most days from one of them to the next.

locals {
  weekdays = [for day in range(7) : day if anytrue([for value in local.values[4] : value % 7 == day])]

  every_date    = length(local.values[2]) == 31
  every_month   = length(local.values[3]) == 12
  every_weekday = length(local.weekdays) == 7

  # Two weeks, and a common year, a leap year and another common year, hold every possible gap.
  run_weekdays = concat(local.weekdays, [for day in local.weekdays : day + 7])
  month_lengths = local.every_date && local.every_month ? [] : flatten([
    for february in [28, 29, 28] : [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
  ])
  month_starts = [for month, days in local.month_lengths : sum(concat([0], slice(local.month_lengths, 0, month)))]
  run_dates = flatten([
    for month, days in local.month_lengths : [for date in local.values[2] : local.month_starts[month] + date if date <= days]
    if contains(local.values[3], month % 12 + 1)
  ])

  # A year stands for any longer gap, and for one that is not worked out.
  year = 366
  longest = {
    for name, days in { weekdays = local.run_weekdays, dates = local.run_dates } :
    name => length(days) < 2 ? local.year : max([for i, day in days : day - days[i - 1] if i > 0]...)
  }

  # Where both dates and weekdays are limited, cron fires on either, so the shorter gap is a bound.
  days_apart = (
    local.every_date && local.every_month ? local.longest.weekdays :
    local.every_weekday ? local.longest.dates :
    local.every_month ? min(local.longest.weekdays, local.longest.dates) : local.year
  )
}
