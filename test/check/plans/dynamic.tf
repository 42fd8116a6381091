# What general-purpose modules do: attributes that are set to null, and dynamic blocks.

locals {
  no_source = null
  later     = range(terraform_data.later.output)
}

resource "google_compute_instance" "dynamic" {
  for_each     = toset(["none", "scratch_disk", "network_interface", "max_run_duration"])
  name         = "dynamic"
  machine_type = "n1-standard-2"
  boot_disk {
    source = local.no_source
    initialize_params {
      size = 3000
    }
  }
  dynamic "scratch_disk" {
    for_each = each.key == "scratch_disk" ? local.later : []
    content {
      interface = "NVME"
    }
  }
  dynamic "network_interface" {
    for_each = each.key == "network_interface" ? local.later : [1]
    content {
      network = "default"
    }
  }
  scheduling {
    provisioning_model = "STANDARD"
    dynamic "max_run_duration" {
      for_each = each.key == "max_run_duration" ? local.later : []
      content {
        seconds = 600
      }
    }
  }
}

resource "google_compute_instance_template" "dynamic" {
  machine_type = "n1-standard-2"
  disk {
    disk_size_gb = 10
  }
  dynamic "guest_accelerator" {
    for_each = local.later
    content {
      type  = "nvidia-tesla-t4"
      count = 1
    }
  }
}

resource "google_compute_instance_from_template" "dynamic" {
  name                     = "dynamic"
  source_instance_template = google_compute_instance_template.dynamic.id
  scheduling {
    preemptible        = false
    provisioning_model = "STANDARD"
  }
}
