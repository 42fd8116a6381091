# test/terraform/bad-variables.test.ts has many more cases, and checks their messages.

mock_provider "google" {}

variables {
  project_id          = "my-project"
  notification_emails = ["ops@example.com"]
}

run "mistakes_in_single_variables" {
  command = plan

  variables {
    region           = "europe-west1-b"
    alert_thresholds = { warning = 80 }
    alert_configs    = { cpus = { treshold = 0.5 } }
  }

  expect_failures = [var.region, var.alert_thresholds, var.alert_configs]
}

run "min_ratio_above_a_threshold" {
  command = plan

  variables {
    quota_config = { min_ratio = 0.5 }
    alert_rules  = [{ quotas = ["*gpu*"], locations = ["us-*"], warning = 0.3 }]
  }

  expect_failures = [terraform_data.alert_checks]
}

run "a_cron_too_rare_for_the_alerts" {
  command = plan

  variables {
    schedule_config = "0 6 1 * *"
  }

  expect_failures = [terraform_data.alert_checks]
}

run "a_setting_that_can_never_fire" {
  command = plan

  variables {
    quota_config  = { regions = ["global"] }
    alert_configs = { cpus = { threshold = 0.5 } }
  }

  expect_failures = [check.alerts_can_fire]
}
