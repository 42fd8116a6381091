resource "google_compute_backend_service" "by" {
  name                  = "by"
  for_each              = toset(["EXTERNAL", "EXTERNAL_MANAGED", "INTERNAL_MANAGED", "INTERNAL_SELF_MANAGED"])
  load_balancing_scheme = each.key
}

resource "google_compute_region_backend_service" "by" {
  name                  = "by"
  for_each              = toset(["EXTERNAL", "EXTERNAL_MANAGED", "INTERNAL_MANAGED", "INTERNAL"])
  load_balancing_scheme = each.key
}

resource "google_compute_global_forwarding_rule" "by" {
  name                  = "by"
  for_each              = toset(["EXTERNAL", "EXTERNAL_MANAGED", "INTERNAL_MANAGED", "INTERNAL_SELF_MANAGED", ""])
  load_balancing_scheme = each.key
  target                = "proxy"
}

resource "google_compute_forwarding_rule" "by" {
  name                  = "by"
  for_each              = toset(["EXTERNAL", "EXTERNAL_MANAGED", "INTERNAL_MANAGED", "INTERNAL", ""])
  load_balancing_scheme = each.key
}

resource "google_compute_forwarding_rule" "to_vm" {
  name   = "to-vm"
  target = google_compute_target_instance.one.id
}

resource "google_compute_backend_bucket" "one" {
  name        = "one"
  bucket_name = "bucket"
}

resource "google_compute_health_check" "one" {
  name = "one"
  tcp_health_check {
    port = 80
  }
}

resource "google_compute_region_health_check" "one" {
  name = "one"
  tcp_health_check {
    port = 80
  }
}

resource "google_compute_http_health_check" "one" {
  name = "one"
}

resource "google_compute_https_health_check" "one" {
  name = "one"
}

resource "google_compute_url_map" "one" {
  name            = "one"
  default_service = "service"
}

resource "google_compute_ssl_certificate" "one" {
  name        = "one"
  certificate = "certificate"
  private_key = "hunter2"
}

resource "google_compute_ssl_policy" "one" {
  name = "one"
}

resource "google_compute_target_http_proxy" "one" {
  name    = "one"
  url_map = "map"
}

resource "google_compute_target_https_proxy" "one" {
  name    = "one"
  url_map = "map"
}

resource "google_compute_target_tcp_proxy" "one" {
  name            = "one"
  backend_service = "service"
}

resource "google_compute_region_url_map" "one" {
  name            = "one"
  default_service = "service"
}

resource "google_compute_region_ssl_certificate" "one" {
  name        = "one"
  certificate = "certificate"
  private_key = "hunter2"
}

resource "google_compute_region_ssl_policy" "one" {
  name = "one"
}

resource "google_compute_region_target_http_proxy" "one" {
  name    = "one"
  url_map = "map"
}

resource "google_compute_region_target_https_proxy" "one" {
  name    = "one"
  url_map = "map"
}

resource "google_compute_region_target_tcp_proxy" "one" {
  name            = "one"
  backend_service = "service"
}

resource "google_compute_managed_ssl_certificate" "one" {
  name = "one"
}

resource "google_compute_target_ssl_proxy" "one" {
  name             = "one"
  backend_service  = "service"
  ssl_certificates = ["one"]
}

resource "google_compute_target_pool" "one" {
  name = "one"
}

resource "google_compute_target_instance" "one" {
  name     = "one"
  instance = "vm"
}

resource "google_compute_network_endpoint_group" "one" {
  name    = "one"
  network = "default"
}

resource "google_compute_region_network_endpoint_group" "one" {
  name   = "one"
  region = "us-east1"
}

resource "google_compute_global_network_endpoint_group" "one" {
  name                  = "one"
  network_endpoint_type = "INTERNET_IP_PORT"
}
