output "payload" {
  description = "The keys that are set, with normalized values."
  value       = local.payload

  precondition {
    condition     = length(local.errors) == 0
    error_message = join("\n", [for error in local.errors : "${var.origin}: ${error}"])
  }
}

output "settings" {
  description = "Every key, with the function's default or null where it is not set."
  value       = local.settings
}

output "keys_in_use" {
  description = "The keys that are set to something other than false or an empty collection."
  value       = [for key, value in local.payload : key if !contains(["false", "[]", "{}"], jsonencode(value))]
}

output "name_patterns" {
  description = "Regular expressions for the quota names that `include` keeps at least in part, and that `exclude` drops wholly."
  value       = local.name_patterns
}

output "accepted_keys" {
  description = "Every key that a quota_config may hold."
  value       = keys(local.schema)
}
