// Names that exist at Google, so that a setting can be told from a typo even in an estate that does
// not use them. Nothing is read because it is listed here.

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The Compute API's quotas. */
export const COMPUTE_API = words(`
  a2_cpus affinity_groups autoscalers backend_buckets backend_services c2_cpus c2d_cpus c3_cpus
  commitments committed_a2_cpus committed_c2_cpus committed_c2d_cpus committed_c3_cpus
  committed_cpus committed_e2_cpus committed_licenses committed_local_ssd_total_gb committed_m3_cpus
  committed_memory_optimized_cpus committed_n2_cpus committed_n2a_cpus committed_n2d_cpus
  committed_nvidia_a100_80gb_gpus committed_nvidia_a100_gpus committed_nvidia_h100_gpus
  committed_nvidia_k80_gpus committed_nvidia_l4_gpus committed_nvidia_p100_gpus
  committed_nvidia_p4_gpus committed_nvidia_t4_gpus committed_nvidia_v100_gpus committed_t2a_cpus
  committed_t2d_cpus committed_z3_cpus cpus cpus_all_regions disks_total_gb e2_cpus
  external_managed_forwarding_rules external_network_lb_forwarding_rules
  external_protocol_forwarding_rules external_vpn_gateways firewalls forwarding_rules
  global_external_managed_backend_services global_external_managed_forwarding_rules
  global_external_proxy_lb_backend_services global_internal_addresses
  global_internal_managed_backend_services global_internal_traffic_director_backend_services
  gpus_all_regions hdb_total_gb hdb_total_iops hdb_total_throughput health_checks images
  in_place_snapshots in_use_addresses in_use_backup_schedules in_use_snapshot_schedules
  instance_group_managers instance_groups instance_templates instances
  interconnect_attachments_per_region interconnect_attachments_total_mbps interconnect_total_gbps
  interconnects internal_addresses internal_traffic_director_forwarding_rules local_ssd_total_gb
  m1_cpus m2_cpus m3_cpus machine_images n2_cpus n2a_cpus n2d_cpus
  net_lb_security_policies_per_region net_lb_security_policy_rule_attributes_per_region
  net_lb_security_policy_rules_per_region network_attachments network_endpoint_groups
  network_firewall_policies networks node_groups node_templates nvidia_a100_80gb_gpus
  nvidia_a100_gpus nvidia_k80_gpus nvidia_l4_gpus nvidia_p100_gpus nvidia_p100_vws_gpus
  nvidia_p4_gpus nvidia_p4_vws_gpus nvidia_t4_gpus nvidia_t4_vws_gpus nvidia_v100_gpus
  packet_mirrorings pd_extreme_total_provisioned_iops preemptible_cpus preemptible_local_ssd_gb
  preemptible_nvidia_a100_80gb_gpus preemptible_nvidia_a100_gpus preemptible_nvidia_h100_gpus
  preemptible_nvidia_k80_gpus preemptible_nvidia_l4_gpus preemptible_nvidia_p100_gpus
  preemptible_nvidia_p100_vws_gpus preemptible_nvidia_p4_gpus preemptible_nvidia_p4_vws_gpus
  preemptible_nvidia_t4_gpus preemptible_nvidia_t4_vws_gpus preemptible_nvidia_v100_gpus
  preemptible_tpu_lite_device_v5 preemptible_tpu_lite_podslice_v5 preemptible_tpu_podslice_v4
  psc_ilb_consumer_forwarding_rules_per_producer_network psc_internal_lb_forwarding_rules
  public_advertised_prefixes public_delegated_prefixes regional_autoscalers
  regional_external_managed_backend_services regional_external_network_lb_backend_services
  regional_instance_group_managers regional_internal_lb_backend_services
  regional_internal_managed_backend_services regional_internal_traffic_director_backend_services
  reservations resource_policies routers routes security_policies security_policies_per_region
  security_policy_advanced_rules_per_region security_policy_ceval_rules security_policy_rules
  security_policy_rules_per_region service_attachments snapshots ssd_total_gb ssl_certificates
  ssl_policies static_addresses static_byoip_addresses static_external_ipv6_address_ranges
  subnetworks t2a_cpus t2d_cpus target_http_proxies target_https_proxies target_instances
  target_pools target_ssl_proxies target_tcp_proxies target_vpn_gateways tpu_lite_device_v5
  tpu_lite_podslice_v5 tpu_podslice_v4 url_maps variable_ipv6_public_delegated_prefixes vpn_gateways
  vpn_tunnels xpn_service_projects
`);

/** Common quotas that only Cloud Monitoring has. */
const BUILT_IN = words(`
  cpus_per_vm_family gpus_per_gpu_family preemptible_gpus_per_gpu_family
  local_ssd_total_storage_per_vm_family instances_per_vpc_network instances_per_peering_group
  peerings_per_vpc_network subnet_ranges_per_vpc_network static_routes_per_vpc_network
  ip_aliases_per_vpc_network internal_lb_forwarding_rules_per_vpc_network
  compute_hyperdisk_balanced_total_storage container_nodes_per_cluster container_nodes_per_node_pool
  container_pods_per_cluster_standard container_pods_per_cluster_autopilot
  iam_quota_service_account_count
`);

export const KNOWN_QUOTAS: readonly string[] = [...COMPUTE_API, ...BUILT_IN];

export const KNOWN_SERVICES: readonly string[] = words(`
  accesscontextmanager admin aiplatform alloydb analytics apigateway apigee apihub apikeys appengine
  apphub artifactregistry automl backupdr batch biglake bigquery bigqueryconnection
  bigquerydatatransfer bigqueryreservation bigquerystorage bigtable bigtableadmin
  binaryauthorization certificatemanager chat cloudasset cloudbilling cloudbuild clouddeploy
  clouderrorreporting cloudfunctions cloudidentity cloudkms cloudprofiler cloudquotas
  cloudresourcemanager cloudscheduler cloudsql cloudtasks cloudtrace composer compute config
  connectors container containeranalysis containerregistry datacatalog dataflow dataform datafusion
  datamigration dataplex dataproc datastore datastream dialogflow discoveryengine dlp dns docs
  documentai domains drive eventarc fcm file firebase firebasehosting firestore generativelanguage
  gkebackup gkehub gmail healthcare iam iamcredentials iap identitytoolkit ids integrations language
  logging looker managedkafka memcache memorystore metastore ml monitoring netapp
  networkconnectivity networkmanagement networksecurity networkservices notebooks orgpolicy osconfig
  oslogin places privateca pubsub pubsublite recaptchaenterprise recommender redis retail routes run
  secretmanager securitycenter servicecontrol servicedirectory servicemanagement servicenetworking
  serviceusage sheets spanner speech sql-component sqladmin storage storage-api storage-component
  storagetransfer sts texttospeech tpu trafficdirector transcoder translate videointelligence vision
  vmwareengine vpcaccess workflowexecutions workflows workstations youtube
`).map((name) => `${name}.googleapis.com`);

export const KNOWN_REGIONS: readonly string[] = words(`
  africa-south1 asia-east1 asia-east2 asia-northeast1 asia-northeast2 asia-northeast3 asia-south1
  asia-south2 asia-southeast1 asia-southeast2 australia-southeast1 australia-southeast2
  europe-central2 europe-north1 europe-north2 europe-southwest1 europe-west1 europe-west2
  europe-west3 europe-west4 europe-west6 europe-west8 europe-west9 europe-west10 europe-west12
  me-central1 me-central2 me-west1 northamerica-northeast1 northamerica-northeast2
  northamerica-south1 southamerica-east1 southamerica-west1 us-central1 us-east1 us-east4 us-east5
  us-south1 us-west1 us-west2 us-west3 us-west4
`);
