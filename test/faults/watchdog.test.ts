import { expect, it } from 'vitest';
import { RETRY_POLICY } from '../../functions/run/retry.js';
import { Watchdog } from '../../functions/run/watchdog.js';

const call = (subject) => ({ operation: 'compute.regions.list', subject });

it.each([
  ['stopped answering all of them since', 5, true],
  ['answered others until just now', 44, false],
])(
  "takes the first project's hang for everyone's if the API has %s: %i s, %s",
  (_, lastAnswer, isWidespread) => {
    let seconds = 0;
    const watchdog = new Watchdog({ monotonic: () => seconds * 1000 }, RETRY_POLICY, { once() {} });
    watchdog.sent(call('first'));
    seconds = lastAnswer;
    watchdog.answered(call('another'));
    for (let n = 0; n < 10; n++) watchdog.sent(call(`project-${n}`));
    seconds = 45;
    watchdog.timedOut(call('first'));
    expect(() => watchdog.throwIfGivenUp(call('first'))).toThrow(
      expect.objectContaining({ reason: 'timeout', isWidespread }),
    );
  },
);
