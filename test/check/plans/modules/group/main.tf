variable "template" {}

variable "size" {
  default = null
}

resource "google_compute_region_instance_group_manager" "this" {
  name               = "this"
  base_instance_name = "this"
  target_size        = var.size
  version {
    instance_template = var.template
  }
}

resource "google_compute_region_autoscaler" "this" {
  name   = "this"
  target = google_compute_region_instance_group_manager.this.id
  autoscaling_policy {
    min_replicas = 2
    max_replicas = 5
  }
}
