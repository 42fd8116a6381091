// What a module holds, from Terraform's JSON form of a state or a plan.

/** `custom.googleapis.com/quota/utilization` as PromQL names it. */
export const promqlName = (type: string) => type.replace('/', ':').replace(/[^\w:]/g, '_');

const resourcesOf = (module) => [
  ...(module.resources ?? []),
  ...(module.child_modules ?? []).flatMap(resourcesOf),
];

export function deploymentOf(module) {
  const resources = resourcesOf(module);
  const all = (type: string) =>
    resources.filter((resource) => resource.type === type).map(({ values }) => values);
  const descriptorsIn = (project: string): string[] =>
    all('google_monitoring_metric_descriptor')
      .filter((descriptor) => descriptor.project === project)
      .map(({ type }) => promqlName(type));
  const listeners = new Map(
    all('google_monitoring_notification_channel').map((channel) => [
      channel.name,
      channel.labels?.email_address ?? channel.display_name,
    ]),
  );
  const policies = all('google_monitoring_alert_policy').map((policy) => ({
    ...policy,
    descriptors: descriptorsIn(policy.project),
    /** Its channels, each as an address, a display name, or the id of one that exists already. */
    listeners: policy.notification_channels?.map(
      (name) => listeners.get(name) ?? name?.split('/').pop(),
    ),
  }));
  return {
    resources,
    all,
    descriptorsIn,
    policies,
    /** What each job sends, by the name of its schedule. */
    payloads: Object.fromEntries(
      all('google_cloud_scheduler_job')
        .flatMap(({ pubsub_target }) => pubsub_target[0].data ?? [])
        .map((data) => JSON.parse(Buffer.from(data, 'base64').toString()))
        .map((payload) => [payload.schedule_name, payload]),
    ),
    types: [...new Set<string>(resources.map(({ type }) => type))],
    /** The one policy whose display name ends in `title`. */
    policy(title: string, project = 'my-project') {
      const found = policies.filter(
        (policy) => policy.display_name.endsWith(title) && policy.project === project,
      );
      if (found.length !== 1) throw new Error(`${found.length} policies are named "${title}"`);
      return found[0];
    },
  };
}

export type Deployment = ReturnType<typeof deploymentOf>;
