output "payload" {
  description = "The keys that are set, with normalized values."
  value       = local.payload

  precondition {
    condition     = length(local.errors) == 0
    error_message = join("\n", [for error in local.errors : "${var.origin}: ${error}"])
  }
}

output "settings" {
  description = "Every key as it takes effect: with the function's default, or else null, where it is not set."
  value       = local.settings
}

output "keys_in_use" {
  description = "The settings that are not null, false or an empty collection."
  value       = [for key, value in local.settings : key if !contains(["null", "false", "[]", "{}"], jsonencode(value))]
}

output "warnings" {
  description = "The flags that are set but have nothing to read, each as a message."
  value = [
    for key, cause in local.idle : "${var.origin}: ${key} has no effect while ${cause}." if lookup(local.payload, key, false) == true
  ]
}

output "name_patterns" {
  description = "Regular expressions for the quota names that `include` keeps at least in part, and that `exclude` drops wholly."
  value       = local.name_patterns
}

output "accepted_keys" {
  description = "Every key that a quota_config may hold."
  value       = keys(local.schema)
}
