resource "google_container_cluster" "plain" {
  name               = "plain"
  location           = "us-east1"
  initial_node_count = 2
}

resource "google_container_cluster" "private" {
  name                     = "private"
  node_locations           = ["us-east1-c"]
  initial_node_count       = 1
  remove_default_node_pool = true
  private_cluster_config {
    enable_private_nodes = true
  }
}

resource "google_container_node_pool" "scaled" {
  name               = "scaled"
  cluster            = google_container_cluster.private.id
  initial_node_count = 1
  autoscaling {
    min_node_count = 1
    max_node_count = 3
  }
  node_config {
    machine_type = "n2-standard-4"
    disk_size_gb = 30
  }
}

resource "google_container_cluster" "inline" {
  name     = "inline"
  location = "us-east1-b"
  node_pool {
    name       = "work"
    node_count = 3
    node_config {
      machine_type = "t2d-standard-2"
      disk_type    = "pd-standard"
    }
  }
}

resource "google_container_cluster" "autopilot" {
  name             = "autopilot"
  location         = "us-east1"
  enable_autopilot = true
}

resource "google_container_node_pool" "elsewhere" {
  name           = "elsewhere"
  cluster        = "projects/shop-other/locations/asia-east1/clusters/old"
  node_locations = ["asia-east1-a", "asia-east1-b"]
  node_count     = 1
}

resource "google_container_cluster" "other" {
  provider = google.other
  name     = "other"
  location = "europe-west4-a"
}

resource "google_container_node_pool" "other" {
  name       = "other"
  cluster    = google_container_cluster.other.id
  node_count = 0
}
