# These exist in the state that plans.test.ts writes.

# Was n2-standard-4.
resource "google_compute_instance_template" "rolled" {
  name_prefix  = "rolled-"
  machine_type = "n2-standard-8"
  disk {
    disk_type    = "pd-ssd"
    disk_size_gb = 10
  }
  lifecycle {
    create_before_destroy = true
  }
}

resource "google_compute_instance_group_manager" "rolled" {
  name               = "rolled"
  base_instance_name = "rolled"
  target_size        = 6
  version {
    instance_template = google_compute_instance_template.rolled.id
  }
  update_policy {
    type            = "PROACTIVE"
    minimal_action  = "REPLACE"
    max_surge_fixed = 2
  }
}

# Was n2-standard-4.
resource "google_container_node_pool" "upgraded" {
  name           = "upgraded"
  cluster        = "old"
  location       = "us-east1"
  node_locations = ["us-east1-b", "us-east1-c"]
  node_count     = 3
  network_config {
    enable_private_nodes = true
  }
  node_config {
    machine_type = "n2d-standard-4"
    disk_type    = "pd-ssd"
    disk_size_gb = 50
  }
}
