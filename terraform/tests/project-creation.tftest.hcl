mock_provider "google" {}

variables {
  project_id          = "my-project"
  notification_emails = ["ops@example.com"]
}

run "in_a_folder" {
  command = plan

  variables {
    project_create_config = { billing_account = "012345-6789AB-CDEF01", parent = "folders/42" }
  }

  assert {
    condition     = google_project.host[0].folder_id == "42" && google_project.host[0].org_id == null
    error_message = "The project must be created in the folder."
  }
  assert {
    condition     = google_project.host[0].deletion_policy == "DELETE"
    error_message = "The provider's default policy would make terraform destroy fail."
  }
}

run "in_an_organization" {
  command = plan

  variables {
    project_create_config = { billing_account = "012345-6789AB-CDEF01", parent = "organizations/7" }
  }

  assert {
    condition     = google_project.host[0].org_id == "7" && google_project.host[0].folder_id == null
    error_message = "The project must be created in the organization."
  }
}

run "without_a_parent" {
  command = plan

  variables {
    project_create_config = { billing_account = "012345-6789AB-CDEF01" }
  }

  assert {
    condition     = google_project.host[0].billing_account == "012345-6789AB-CDEF01"
    error_message = "The project must be linked to the billing account."
  }
}
