# The API drops zeros, false and empty lists from a dashboard. None may appear here, or every plan
# would show a change.

locals {
  dashboard_filters = ["project", "location", "quota_name"]

  # A panel that no schedule feeds is left out, since an empty one would look like good news.
  dashboard_panels = {
    for place, queries in module.queries : place => concat(
      [
        { kind = "table", title = "Fullest quotas now, % of limit", query = "topk(50, round(100 * ${queries.ratio.dashboard}, 0.1))" },
        { kind = "chart", title = "Fullest quotas over time, % of limit", query = "topk(20, 100 * ${queries.ratio.dashboard})" },
      ],
      !contains(local.destinations[place].uses, "forecast") ? [] : [
        { kind = "table", title = "Days until full, of quotas that are filling", query = "bottomk(50, round(${queries.days_until_full.dashboard}, 0.1))" },
      ],
      !contains(local.destinations[place].uses, "exceeded") ? [] : [
        { kind = "table", title = "Minutes with refused requests, in the last run's lookback", query = "topk(50, ${queries.refusals.dashboard} > 0)" },
      ],
      !contains(local.destinations[place].uses, "services") ? [] : [
        { kind = "table", title = "Quotas in use whose limit is unknown", query = "topk(50, max by (schedule, project) (${queries.latest.unknown_limits}))" },
      ],
      [
        {
          kind  = "table"
          title = "Unreadable projects and roots"
          query = format("max by (schedule, project, root) (\n%s\n) == 0", join("\nor\n", compact([
            queries.latest.project_up,
            contains(local.destinations[place].uses, "discovery_root") ? queries.latest.discovery_up : "",
          ])))
        },
        { kind = "table", title = "Schedules with a setting that selects nothing", query = "max by (schedule) (${queries.latest.settings_up}) == 0" },
        { kind = "chart", title = "Run time, seconds", query = "max by (schedule) (${queries.latest.duration_seconds})" },
        { kind = "chart", title = "Projects in each run", query = "max by (schedule) (${queries.latest.projects})" },
      ],
    )
  }
}

resource "google_monitoring_dashboard" "quotas" {
  for_each = local.destinations

  project = local.monitoring_projects[each.value.project]

  dashboard_json = jsonencode(merge(length(var.labels) == 0 ? {} : { labels = var.labels }, {
    displayName = each.value.title
    dashboardFilters = [
      for label in local.dashboard_filters : { filterType = "METRIC_LABEL", labelKey = label, templateVariable = label }
    ]
    gridLayout = {
      columns = "2"
      widgets = [
        for panel in local.dashboard_panels[each.key] : {
          table = {
            title = panel.title
            timeSeriesTable = {
              dataSets            = [{ timeSeriesQuery = { prometheusQuery = panel.query, outputFullDuration = true } }]
              metricVisualization = "NUMBER"
            }
          }
          chart = {
            title = panel.title
            xyChart = {
              dataSets = [{ timeSeriesQuery = { prometheusQuery = panel.query }, plotType = "LINE", targetAxis = "Y1" }]
              yAxis    = { scale = "LINEAR" }
            }
          }
        }[panel.kind]
      ]
    }
  }))
}
