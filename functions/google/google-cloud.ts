import type { Environment } from '../config/environment.js';
import type { Cloud } from './apis.js';
import { cloudQuotasAdapter } from './cloud-quotas.js';
import { computeAdapter } from './compute.js';
import { connect } from './connection.js';
import { monitoringAdapter } from './monitoring.js';
import { pubsubAdapter } from './pubsub.js';
import { resourceManagerAdapter } from './resource-manager.js';

/** Loads no Google library until a call needs it. */
export function googleCloud(environment: Environment): Cloud {
  const connection = connect(environment);
  return {
    apis: {
      ...resourceManagerAdapter(connection),
      ...computeAdapter(connection),
      ...monitoringAdapter(connection),
      ...cloudQuotasAdapter(connection),
      ...pubsubAdapter(connection),
    },
    identity: connection.identity,
    hostProject: async () => environment.hostProject ?? connection.credentialsProject(),
    close: connection.close,
  };
}
