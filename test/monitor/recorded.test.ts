import { afterAll, beforeAll, expect, it } from 'vitest';
import { startSandbox } from '../../functions/sandbox/index.js';
import { startFunction } from '../support/function-process.js';
import { storedIn } from '../support/harness.js';
import { describeRecorded, sharedFiles, sharedJson, sharedText } from '../support/shared.js';
import { summaryIn } from '../support/trigger.js';

describeRecorded('real Compute replies through the running function', () => {
  let sandbox;
  let running;
  beforeAll(async () => {
    sandbox = await startSandbox({ estate: { projects: [] } });
    running = await startFunction({ emulatorHost: sandbox.host });
  });
  afterAll(async () => {
    await running.stop();
    await sandbox.close();
  });

  /** Runs one project, and gives its stored quota values by `location name/kind`. */
  async function store(project, regions) {
    sandbox.estate.projects.push(project);
    const { status, logs } = await running.send({ projects: [project.id], regions });
    expect([status, summaryIn(logs).severity]).toEqual([204, 'INFO']);
    const entries = storedIn(sandbox)
      .series(undefined, { project: project.id })
      .filter(({ labels }) => labels.location)
      .map(({ type, labels, points }) => {
        const name = type.replace('custom.googleapis.com/quota/', '');
        const key = labels.quota_name ? `${labels.quota_name}/${name}` : name;
        return [`${labels.location} ${key}`, points[0].value];
      });
    return Object.fromEntries(entries);
  }

  function expectedFor(location, { metric, usage, limit, ratio }) {
    const key = `${location} ${metric.toLowerCase()}`;
    return [
      [`${key}/usage`, usage],
      [`${key}/ratio`, ratio],
      ...(limit === null ? [] : [[`${key}/limit`, limit]]),
      ...(usage > 0 ? [[`${key}/utilization`, ratio]] : []),
    ];
  }

  const inFile = (location, { metric, usage, limit }) => {
    const isUnlimited = limit > 9e18;
    const ratio = isUnlimited || usage === 0 ? 0 : usage / limit;
    return expectedFor(location, { metric, usage, limit: isUnlimited ? null : limit, ratio });
  };

  // The pages of one reply belong together.
  const files = sharedFiles('recorded/compute');
  const replies = [...new Set(files.map((file) => file.replace(/(-page\d+)?\.json$/, '')))];

  it.each(replies)('%s', async (name) => {
    const pages = files
      .filter((file) => file.startsWith(name))
      .map((file) => sharedText(`recorded/compute/${file}`));
    const isProject = name.startsWith('project-get');
    const locations = isProject
      ? [{ name: 'global', quotas: JSON.parse(pages[0]).quotas }]
      : pages.flatMap((page) => JSON.parse(page).items);
    const recorded = isProject ? { project: pages[0] } : { regionPages: pages };

    const stored = await store(
      { id: `recorded-${replies.indexOf(name)}`, recorded },
      isProject ? 'global' : '*',
    );

    const expected = locations.flatMap(({ name, quotas }) =>
      quotas.flatMap((q) => inFile(name, q)),
    );
    expect(stored).toEqual(Object.fromEntries(expected));
    if (name.endsWith('42x112')) {
      const count = (kind) => Object.keys(stored).filter((key) => key.endsWith(kind)).length;
      expect([count('/usage'), count('/limit')]).toEqual([4704, 4704 - 924]);
    }
  });

  it('every odd quota entry gives its stated values', async () => {
    const cases = sharedJson('cases/quotas.json');
    const stored = await store(
      { id: 'odd-entries', global: cases.map(({ entry }) => entry) },
      'global',
    );
    const named = cases.filter(({ usage }) => usage !== null);
    const expected = named.flatMap((row) =>
      expectedFor('global', { ...row, metric: row.entry.metric }),
    );
    expect(stored).toEqual(Object.fromEntries(expected));
  });
});
