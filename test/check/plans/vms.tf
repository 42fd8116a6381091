resource "google_compute_instance" "gpu" {
  name         = "gpu"
  machine_type = "n1-standard-8"
  metadata     = { password = "hunter2" }
  boot_disk {
    initialize_params {
      size = 30
    }
  }
  guest_accelerator {
    type  = "nvidia-tesla-t4"
    count = 2
  }
  scratch_disk {
    interface = "NVME"
  }
  network_interface {
    network = "default"
    access_config {}
  }
}

resource "google_compute_instance" "spot" {
  name         = "spot"
  machine_type = "c4-standard-8"
  boot_disk {
    initialize_params {
      size = 40
    }
  }
  scheduling {
    provisioning_model = "SPOT"
    preemptible        = true
    automatic_restart  = false
  }
  network_interface {
    network = "default"
  }
}

resource "google_compute_instance" "stopped" {
  provider       = google.other
  name           = "stopped"
  machine_type   = var.secret_type
  desired_status = "TERMINATED"
  boot_disk {
    source = google_compute_disk.boot.id
  }
  network_interface {
    network = "default"
  }
}

resource "google_compute_instance" "open" {
  name         = "open"
  machine_type = "n2-standard-${terraform_data.later.output}"
  boot_disk {
    initialize_params {
      image = "debian-cloud/debian-12"
      type  = "pd-ssd"
    }
  }
  network_interface {
    network = "default"
  }
}

resource "google_compute_disk" "boot" {
  provider = google.other
  name     = "boot"
  type     = "pd-balanced"
  size     = 25
}

resource "google_compute_disk" "extreme" {
  name             = "extreme"
  type             = "pd-extreme"
  size             = 500
  provisioned_iops = 20000
}

resource "google_compute_region_disk" "mirrored" {
  name          = "mirrored"
  size          = 200
  replica_zones = ["us-west1-a", "us-west1-b"]
}

resource "google_compute_reservation" "h100" {
  name = "h100"
  zone = "us-east1-b"
  specific_reservation {
    count = 2
    instance_properties {
      machine_type = "a3-highgpu-8g"
      guest_accelerators {
        accelerator_type  = "nvidia-h100-80gb"
        accelerator_count = 8
      }
    }
  }
}

resource "google_compute_reservation" "from_template" {
  name = "from-template"
  zone = "us-east1-b"
  specific_reservation {
    count                    = 3
    source_instance_template = google_compute_instance_template.sized["large"].self_link
  }
}

resource "google_compute_image" "one" {
  name        = "one"
  source_disk = "disk"
}

resource "google_compute_snapshot" "one" {
  name        = "one"
  source_disk = "disk"
}

resource "google_compute_resource_policy" "one" {
  name = "one"
}

resource "google_compute_node_template" "no_rule" {
  name = "no-rule"
}

resource "google_compute_project_metadata_item" "free" {
  key   = "free"
  value = "of quota"
}
