# The function's payload keys. keys.json is generated from functions/config/schema.ts.

locals {
  table  = jsondecode(file("${path.module}/keys.json"))
  schema = local.table.keys

  key_by_spelling = merge(
    { for key in keys(local.schema) : replace(key, "_", "") => key },
    { for alias, key in local.table.aliases : replace(alias, "_", "") => key },
  )
}
