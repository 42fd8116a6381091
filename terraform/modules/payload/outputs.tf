output "payload" {
  description = "The keys that are set, with normalized values."
  value       = local.payload

  precondition {
    condition     = length(local.errors) == 0
    error_message = join("\n", [for error in local.errors : "${var.origin}: ${error}"])
  }
}

output "accepted_keys" {
  description = "Every key that a quota_config may hold."
  value       = keys(local.schema)
}
