variable "metric_prefix" {
  description = "The part of each metric type after custom.googleapis.com/."
  type        = string
}

variable "project_id" {
  description = "Match only series stored in this project; null matches the whole metrics scope."
  type        = string
}

variable "intervals" {
  description = "Name => longest wait between runs in minutes, of each schedule that writes under the prefix."
  type        = map(number)
}

variable "filters" {
  description = "Name => label matchers that select quotas. The quota queries are rendered once for each."
  type        = map(list(string))
}
