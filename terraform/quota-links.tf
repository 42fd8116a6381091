# The console finds a quota by Google's name for it, which the metrics do not carry. So each alert's
# query adds it as the label quota_metric, where it follows from the location and our name. Elsewhere
# the label is empty and the link lists the project's quotas, because a wrong name would list none.

locals {
  same_in_compute = join("|", [
    "(?:[acmnt][0-9][ad]?_|preemptible_)?cpus", "[cg]pus_all_regions", "(?:preemptible_)?nvidia_.+_gpus",
    ".+_per_(?:vm_family|gpu_family|vpc_network|peering_group)",
    "instances|instance_groups|instance_group_managers|images|health_checks",
    "networks|subnetworks|firewalls|routes|routers",
  ])

  # The first pattern that matches "LOCATION QUOTA_NAME" decides.
  quota_metrics = [
    { pattern = ".+ (aiplatform|compute)_(.+)", metric = "$1.googleapis.com/$2" },
    { pattern = ".+ container_((?:nodes|pods)_per_.+)", metric = "container.googleapis.com/quota/$1" },
    { pattern = ".+ (${local.same_in_compute})", metric = "compute.googleapis.com/$1" },
    { pattern = ".+ (disks|ssd|local_ssd)_total_gb", metric = "compute.googleapis.com/$${1}_total_storage" },
    { pattern = "global (in_use_addresses)", metric = "compute.googleapis.com/global_$1" },
    { pattern = ".+-.+ (in_use_addresses|static_addresses)", metric = "compute.googleapis.com/regional_$1" },
    { pattern = ".+ .+", metric = "" },
  ]

  quota_metric_prefix = "${join("", [for entry in local.quota_metrics : "label_replace("])}label_join(\n"
  quota_metric_suffix = join("", concat(
    [",\n\"quota_metric\", \" \", \"location\", \"quota_name\")"],
    [for entry in local.quota_metrics : ",\n\"quota_metric\", \"${entry.metric}\", \"quota_metric\", \"${entry.pattern}\")"],
  ))
}
