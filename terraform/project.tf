locals {
  apis = toset(concat(
    [
      "artifactregistry", "cloudbuild", "cloudfunctions", "cloudresourcemanager", "cloudscheduler", "compute",
      "eventarc", "iam", "logging", "monitoring", "pubsub", "run", "storage",
    ],
    # Google checks that these two are on in the caller's project.
    contains(local.uses, "services") ? ["cloudquotas"] : [],
    contains(local.uses, "ip_ranges") ? ["container"] : [],
    var.service_agent_create ? ["workloadidentity"] : [],
  ))

  parent = split("/", try(coalesce(var.project_create_config.parent), "/"))

  # Equal to var.project_id, but whatever uses it waits until the project and its APIs are ready.
  project_id = terraform_data.api_wait.triggers_replace.project
}

resource "google_project" "host" {
  count = var.project_create_config == null ? 0 : 1

  project_id          = var.project_id
  name                = var.project_id
  billing_account     = var.project_create_config.billing_account
  org_id              = local.parent[0] == "organizations" ? local.parent[1] : null
  folder_id           = local.parent[0] == "folders" ? local.parent[1] : null
  labels              = var.labels
  auto_create_network = false
  deletion_policy     = "DELETE"
}

resource "google_project_service" "api" {
  for_each = local.apis

  project            = coalesce(one(google_project.host[*].project_id), var.project_id)
  service            = "${each.key}.googleapis.com"
  disable_on_destroy = false
}

# A newly enabled API can refuse calls for a while, above all in a new project.
resource "terraform_data" "api_wait" {
  triggers_replace = {
    project = one(distinct([for api in google_project_service.api : api.project]))
    apis    = local.apis
  }

  provisioner "local-exec" {
    command = "sleep ${ceil(var.iam_wait_seconds / 2)}"
    # Windows has no sleep.
    on_failure = continue
  }
}

# Bucket names are global, and a deleted role's id stays reserved for weeks.
resource "random_id" "suffix" {
  byte_length = 4
}
