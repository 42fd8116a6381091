locals {
  # Keyed by owner. The audience "" is notified of every alert.
  audiences = merge(
    { "" = { emails = var.notification_emails, channels = var.notification_channels } },
    {
      for owner, route in var.alert_routes : owner => {
        emails   = try(coalesce(route.emails), [])
        channels = try(coalesce(route.channels), [])
      }
    },
  )

  # A policy can notify only channels of its own project. A channel's name may hold the project's
  # number instead of its id, which is unambiguous only when there is one monitoring project.
  existing_channels = {
    for key, id in local.monitoring_projects : key => {
      for owner, audience in local.audiences : owner => [
        for channel in audience.channels : channel
        if split("/", channel)[1] == id || (length(local.monitoring_projects) == 1 && can(regex("^projects/\\d+/", channel)))
      ]
    }
  }

  channels = {
    for key in keys(local.monitoring_projects) : key => {
      for owner, audience in local.audiences : owner => concat(
        local.existing_channels[key][owner],
        [for email in audience.emails : google_monitoring_notification_channel.email["${key}/${email}"].name],
      )
    } if var.alert_create
  }
}

resource "google_monitoring_notification_channel" "email" {
  for_each = {
    for pair in setproduct(keys(local.monitoring_projects), distinct(flatten([for audience in local.audiences : audience.emails]))) :
    join("/", pair) => { project = pair[0], email = pair[1] } if var.alert_create
  }

  project      = local.monitoring_projects[each.value.project]
  display_name = "${var.name}: ${each.value.email}"
  type         = "email"
  labels       = { email_address = each.value.email }
  # Terraform deletes a channel before it updates the policies that name it.
  force_delete = true
}
