// Turns the quota names that the function knows into the table that terraform/modules/rules reads.

import { KNOWN_QUOTAS, KNOWN_SERVICES } from '../../../functions/quota/known-names.js';

const words = (text: string) => text.trim().split(/\s+/);

const GLOBAL_ONLY = words(`
  backend_buckets backend_services cpus_all_regions external_vpn_gateways firewalls forwarding_rules
  global_external_managed_backend_services global_external_managed_forwarding_rules
  global_external_proxy_lb_backend_services global_internal_addresses
  global_internal_managed_backend_services global_internal_traffic_director_backend_services
  gpus_all_regions health_checks images interconnects internal_traffic_director_forwarding_rules
  machine_images networks packet_mirrorings public_advertised_prefixes routers routes
  security_policies security_policy_ceval_rules security_policy_rules ssl_certificates subnetworks
  target_http_proxies target_https_proxies target_instances target_pools target_ssl_proxies
  target_vpn_gateways url_maps vpn_gateways vpn_tunnels xpn_service_projects
`);

/** These are both global and regional, or it is not known which. The Compute API's others are regional. */
const ANYWHERE = words(`
  in_place_snapshots in_use_addresses instance_templates interconnect_total_gbps
  network_endpoint_groups network_firewall_policies
  psc_ilb_consumer_forwarding_rules_per_producer_network public_delegated_prefixes snapshots
  ssl_policies static_addresses static_byoip_addresses target_tcp_proxies
`);

function describe(name: string) {
  if (/_per_(vm|gpu)_family$/.test(name)) {
    return { services: ['compute.googleapis.com'], global: false, regional: true };
  }
  // Compute's own TPU quotas start with the name of another service.
  const service = /_per_(vpc_network|peering_group)$/.test(name)
    ? 'compute.googleapis.com'
    : `${name.replace(/^tpu_/, '').split('_')[0]}.googleapis.com`;
  if (name.includes('_') && KNOWN_SERVICES.includes(service)) {
    return { services: [service], global: true, regional: true };
  }
  const isGlobal = GLOBAL_ONLY.includes(name);
  return { services: [], global: isGlobal || ANYWHERE.includes(name), regional: !isGlobal };
}

export const knownQuotas = () =>
  Object.fromEntries(KNOWN_QUOTAS.toSorted().map((name) => [name, describe(name)]));

/** The text of quotas.json, with one line for each quota. */
export function knownQuotasJson() {
  const quotas = Object.entries(knownQuotas()).map(
    ([name, facts]) => `    "${name}": ${JSON.stringify(facts)}`,
  );
  return `{
  "//": "Generated from functions/quota/known-names.ts by \`npm test -- test/project -u\`. Do not edit.",
  "services": ${JSON.stringify(KNOWN_SERVICES)},
  "quotas": {
${quotas.join(',\n')}
  }
}
`;
}
