# With kms_key, each service that stores something must be allowed to use the key before it does.

locals {
  has_key = var.kms_key != null

  # Service => the domain of its agent. Cloud Storage's agent is created by asking for it.
  key_users = {
    artifactregistry = "gcp-sa-artifactregistry"
    cloudfunctions   = "gcf-admin-robot"
    eventarc         = "gcp-sa-eventarc"
    pubsub           = "gcp-sa-pubsub"
    run              = "serverless-robot-prod"
    storage          = "gs-project-accounts"
  }
  key_role = "roles/cloudkms.cryptoKeyEncrypterDecrypter"

  # The bucket, which gives the project's number elsewhere, needs the key first. The data source is
  # not known while a project that this module creates has a change pending.
  key_project_number = var.project_create_config != null ? google_project.host[0].number : one([
    for agent in data.google_storage_project_service_account.agent : trimprefix(split("@", agent.email_address)[0], "service-")
  ])
  key_members = {
    for service, domain in local.key_users :
    service => "serviceAccount:service-${local.key_project_number}@${domain}.iam.gserviceaccount.com" if local.has_key
  }

  # Equal to var.kms_key, but whatever uses it waits until the grants have taken effect.
  kms_key = one(terraform_data.key_wait[*].triggers_replace)
}

data "google_storage_project_service_account" "agent" {
  count = local.has_key ? 1 : 0

  # Not local.project_id, which is unknown whenever an API is added, and would then replace every grant.
  project = coalesce(one(google_project.host[*].project_id), var.project_id)
}

resource "google_workload_identity_service_agent" "key_user" {
  for_each = toset([for service in keys(local.key_users) : service if local.has_key && var.service_agent_create && service != "storage"])

  parent = "projects/${local.key_project_number}/locations/global/serviceProducers/${each.key}.googleapis.com"

  depends_on = [terraform_data.api_wait]
}

# An agent that is created on request lacks the role that Google would give it. Eventarc's is in service-agent.tf.
resource "google_project_iam_member" "key_user" {
  for_each = setsubtract(keys(google_workload_identity_service_agent.key_user), ["eventarc"])

  project = local.project_id
  role    = "roles/${each.key}.serviceAgent"
  member  = local.key_members[each.key]

  condition {
    title      = local.own_binding.title
    expression = local.own_binding.expression
  }
}

resource "google_kms_crypto_key_iam_member" "agent" {
  for_each = { for service, member in local.key_members : service => member if var.grants_create }

  crypto_key_id = var.kms_key
  role          = local.key_role
  member        = each.value

  condition {
    title      = local.own_binding.title
    expression = local.own_binding.expression
  }

  depends_on = [terraform_data.api_wait, data.google_storage_project_service_account.agent, google_workload_identity_service_agent.key_user]
}

resource "terraform_data" "key_wait" {
  count = local.has_key ? 1 : 0

  triggers_replace = var.kms_key

  provisioner "local-exec" {
    command = "sleep ${var.iam_wait_seconds}"
    # Windows has no sleep.
    on_failure = continue
  }

  depends_on = [google_kms_crypto_key_iam_member.agent, google_project_iam_member.key_user]
}

# Eventarc has one key for all triggers of a project and region. A destroy does not clear it.
resource "google_eventarc_google_channel_config" "key" {
  count = local.has_key && var.kms_key_for_eventarc ? 1 : 0

  project         = local.project_id
  location        = var.region
  name            = "projects/${local.project_id}/locations/${var.region}/googleChannelConfig"
  crypto_key_name = local.kms_key
}
