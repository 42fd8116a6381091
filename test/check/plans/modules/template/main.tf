resource "google_compute_region_instance_template" "this" {
  machine_type = "g2-standard-24"
  disk {
    disk_type    = "pd-balanced"
    disk_size_gb = 100
  }
  disk {
    disk_type    = "local-ssd"
    disk_size_gb = 375
    type         = "SCRATCH"
  }
  network_interface {
    network = "default"
    access_config {}
  }
}

output "link" {
  value = google_compute_region_instance_template.this.self_link
}
