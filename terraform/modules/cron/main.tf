# Works out how long a cron expression can go without firing. Alert windows are sized from that.

locals {
  fields = [
    { name = "minute", min = 0, max = 59, names = [] },
    { name = "hour", min = 0, max = 23, names = [] },
    { name = "day of the month", min = 1, max = 31, names = [] },
    { name = "month", min = 1, max = 12, names = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"] },
    { name = "day of the week", min = 0, max = 7, names = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"] },
  ]
  words = regexall("\\S+", var.expression)

  # Each comma-separated term as {first, last, step}. "5/15" runs from 5 to the field's end.
  terms = [
    for i, field in local.fields : try([
      for term in [
        for text in split(",", lower(local.words[i])) :
        regex("^(?:\\*|(?P<first>\\w+)(?:-(?P<last>\\w+))?)(?:/(?P<step>[1-9]\\d*))?$", text)
        ] : {
        first = term.first == null ? field.min : try(field.min + index(field.names, term.first), parseint(term.first, 10))
        last = (
          term.last == null && (term.first == null || term.step != null)
          ? field.max
          : try(field.min + index(field.names, coalesce(term.last, term.first)), parseint(coalesce(term.last, term.first), 10))
        )
        step = parseint(coalesce(term.step, "1"), 10)
      }
    ], [])
  ]

  invalid_fields = [
    for i, field in local.fields : field.name
    if length(local.terms[i]) == 0 || !alltrue([
      for term in local.terms[i] : field.min <= term.first && term.first <= term.last && term.last <= field.max
    ])
  ]

  values = [
    for i, field in local.fields : [
      for value in range(field.min, field.max + 1) : value
      if anytrue([for term in local.terms[i] : term.first <= value && value <= term.last && (value - term.first) % term.step == 0])
    ]
  ]

  # Minutes after midnight, in order.
  times     = flatten([for hour in local.values[1] : [for minute in local.values[0] : 60 * hour + minute]])
  first_run = min(24 * 60, local.times...)
  last_run  = max(0, local.times...)
  day_gaps  = [for i, time in local.times : time - local.times[i - 1] if i > 0]

  # From a day's last run to the first run of the next day.
  night = 24 * 60 - local.last_run + local.first_run

  weekdays    = [for day in range(7) : day if anytrue([for value in local.values[4] : value % 7 == day])]
  skips_dates = length(local.values[2]) < 31 || length(local.values[3]) < 12
}
