locals {
  apis = toset(concat([
    "artifactregistry", "cloudbuild", "cloudfunctions", "cloudresourcemanager", "cloudscheduler", "compute",
    "eventarc", "iam", "logging", "monitoring", "pubsub", "run", "storage",
  ], local.reads_services ? ["cloudquotas"] : []))

  # Calls to Cloud Quotas count against the caller's project, so only the host project needs the API.
  reads_services = anytrue([for schedule in local.schedules : contains(schedule.uses, "services")])

  parent = split("/", try(coalesce(var.project_create_config.parent), "/"))

  # Equal to var.project_id, but whatever uses it waits for the project and its APIs.
  project_id = one(distinct([for api in google_project_service.api : api.project]))
}

resource "google_project" "host" {
  count = var.project_create_config == null ? 0 : 1

  project_id          = var.project_id
  name                = var.project_id
  billing_account     = var.project_create_config.billing_account
  org_id              = local.parent[0] == "organizations" ? local.parent[1] : null
  folder_id           = local.parent[0] == "folders" ? local.parent[1] : null
  auto_create_network = false
  deletion_policy     = "DELETE"
}

resource "google_project_service" "api" {
  for_each = local.apis

  project            = try(google_project.host[0].project_id, var.project_id)
  service            = "${each.key}.googleapis.com"
  disable_on_destroy = false
}

# Bucket names are global, and a deleted role's id stays reserved for weeks.
resource "random_id" "suffix" {
  byte_length = 4
}
