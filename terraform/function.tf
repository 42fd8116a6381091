locals {
  # The most that Google allows an event-driven function.
  timeout_seconds = 540
  topic           = "projects/${local.project_id}/topics/${google_pubsub_topic.trigger.name}"

  # Google takes a connector only by its full name.
  vpc_connector = can(regex("^[^/]+$", var.vpc_connector)) ? "projects/${local.project_id}/locations/${var.region}/connectors/${var.vpc_connector}" : var.vpc_connector

  # Each minute, Google allows a project 30,000 writes and 6,000 reads in Monitoring, and 1,200 reads
  # in Cloud Quotas. The instances share most of that; the rest is left to other callers.
  fleet_calls_per_minute = { writes = 28000, reads = 5600, quota_reads = 1100 }
}

resource "google_pubsub_topic" "trigger" {
  project      = local.project_id
  name         = var.name
  kms_key_name = local.kms_key
  labels       = var.labels
}

resource "google_artifact_registry_repository" "images" {
  project       = local.project_id
  location      = var.region
  repository_id = var.name
  format        = "DOCKER"
  kms_key_name  = local.kms_key
  description   = "Images of the function ${var.name}."
  labels        = var.labels
}

resource "google_cloudfunctions2_function" "monitor" {
  project      = local.project_id
  location     = var.region
  name         = var.name
  description  = "Reads quotas and writes them to Cloud Monitoring."
  kms_key_name = local.kms_key
  labels       = var.labels

  build_config {
    runtime               = "nodejs24"
    entry_point           = "quotaMonitor"
    service_account       = "projects/${local.project_id}/serviceAccounts/${google_service_account.build.email}"
    docker_repository     = "projects/${local.project_id}/locations/${var.region}/repositories/${google_artifact_registry_repository.images.repository_id}"
    environment_variables = { GOOGLE_NODE_RUN_SCRIPTS = "build" }
    worker_pool           = var.build_worker_pool

    source {
      storage_source {
        bucket = google_storage_bucket.source.name
        object = google_storage_bucket_object.bundle.name
      }
    }
  }

  service_config {
    service_account_email         = google_service_account.run.email
    ingress_settings              = "ALLOW_INTERNAL_ONLY"
    vpc_connector                 = local.vpc_connector
    vpc_connector_egress_settings = var.vpc_connector == null ? null : var.vpc_connector_egress

    # A run keeps one core busy, and its memory peaks below half of this: see docs/performance.md.
    available_cpu                    = "1"
    available_memory                 = "1Gi"
    timeout_seconds                  = local.timeout_seconds
    max_instance_count               = var.max_instances
    max_instance_request_concurrency = 1

    environment_variables = {
      GOOGLE_CLOUD_PROJECT                 = local.project_id
      QUOTA_MONITOR_TOPIC                  = local.topic
      QUOTA_MONITOR_TIMEOUT_SECONDS        = local.timeout_seconds
      QUOTA_MONITOR_WRITES_PER_MINUTE      = floor(local.fleet_calls_per_minute.writes / var.max_instances)
      QUOTA_MONITOR_READS_PER_MINUTE       = floor(local.fleet_calls_per_minute.reads / var.max_instances)
      QUOTA_MONITOR_QUOTA_READS_PER_MINUTE = floor(local.fleet_calls_per_minute.quota_reads / var.max_instances)
    }
  }

  event_trigger {
    event_type            = "google.cloud.pubsub.topic.v1.messagePublished"
    pubsub_topic          = local.topic
    trigger_region        = var.region
    retry_policy          = "RETRY_POLICY_RETRY"
    service_account_email = google_service_account.trigger.email
  }

  depends_on = [terraform_data.iam_wait, google_eventarc_google_channel_config.key]
}
