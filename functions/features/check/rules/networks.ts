import { global, perNetwork, regional } from '../../../analysis/pools.js';
import { perhaps, take, type Uses } from '../../../analysis/uses.js';
import type { Rule } from './rule.js';
import { IN_USE_ADDRESSES } from './vm.js';

/** Judged against the project's fullest network, since any of them may be the one. */
export function inNetwork(quota: string, amount = 1): Uses {
  const reason = 'The plan does not show the id of its network.';
  return perhaps(reason, take(perNetwork(quota), amount));
}

export const address: Rule = ({ values }) => {
  if (values.at('address_type').text() === 'INTERNAL') {
    return { uses: take(regional('internal_addresses')) };
  }
  const isIpv6 = values.at('ip_version').text() === 'IPV6';
  return {
    uses: take(regional(isIpv6 ? 'static_external_ipv6_address_ranges' : 'static_addresses')),
  };
};

export const globalAddress: Rule = ({ values }) => {
  const isInternal = values.at('address_type').text() === 'INTERNAL';
  return { uses: take(global(isInternal ? 'global_internal_addresses' : 'static_addresses')) };
};

// Google still lists SUBNETWORKS and ROUTES, but enforces the quotas of each network instead.

export const subnetwork: Rule = ({ values }) => ({
  uses: inNetwork('subnet_ranges', 1 + values.computedBlocks('secondary_ip_range').list().length),
});

export const route: Rule = () => ({ uses: inNetwork('static_routes') });
export const peering: Rule = () => ({ uses: inNetwork('peerings') });

/** A gateway that picks its own addresses starts with one. */
export const nat: Rule = ({ values }) => {
  if (values.at('type').text() === 'PRIVATE') return { uses: [] };
  const isManual = values.at('nat_ip_allocate_option').text() === 'MANUAL_ONLY';
  return { uses: take(IN_USE_ADDRESSES, isManual ? values.computed('nat_ips').list().length : 1) };
};
