import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError } from '../../functions/config/error.js';
import { parsePayload } from '../../functions/config/payload.js';
import { PAYLOAD_KEYS } from '../../functions/config/schema.js';
import { describeRecorded, sharedJson } from '../support/shared.js';

const parse = (payload) =>
  parsePayload(Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload)));

function refusalOf(payload) {
  try {
    parse(payload);
  } catch (error) {
    expect(error).toBeInstanceOf(ConfigError);
    return error.message;
  }
  throw new Error('The payload was accepted.');
}

describe('defaults', () => {
  it.each(['', ' \n', '{}', 'null', '// nothing yet', '{"regions": [], "projects": []}'])(
    'fill %j',
    (text) => {
      expect(parse(text)).toEqual({
        cron: '0 * * * *',
        discovery_root: [],
        regions: ['all'],
        include: [],
        exclude: [],
        exclude_projects: [],
        exclude_folders: [],
        rates: true,
        exceeded: true,
        forecast: true,
        ip_ranges: true,
        lookback: '70m',
        exclude_project_labels: {},
        project_labels: {},
        services: ['all'],
        metric_prefix: 'quota',
        quota_label: true,
        skip_unused: true,
        min_ratio: 0,
        schedule_name: 'default',
        dry_run: false,
        verbose: false,
      });
    },
  );

  it.each([
    ['*/10 * * * *', '20m'],
    ['30 6 * * *', '1450m'],
    ['0 8-18 * * *', '850m'],
    ['0 9,17 * * mon-fri', '3850m'],
    ['0 0 1 * *', '44650m'],
    ['0 0 1 1 *', '60480m'],
    ['0 0 30 2 *', '60480m'],
  ])('look back over the longest gap of %s, and 10 minutes more', (cron, lookback) => {
    expect(parse({ cron }).lookback).toBe(lookback);
    expect(parse({ cron, lookback: '2h' }).lookback).toBe('2h');
  });

  it('skip unused quotas with all regions, unless told not to', () => {
    expect(parse({ regions: ['ALL'] }).skip_unused).toBe(true);
    expect(parse({ regions: ['all'], skip_unused: false }).skip_unused).toBe(false);
  });
});

describe('loose forms', () => {
  it.each([
    [{ discover_root: ' Folders/12 ' }, { discovery_root: ['folders/12'] }],
    [{ discovery_root: null, discover_root: 'folders/1' }, { discovery_root: ['folders/1'] }],
    [
      { discoveryRoot: 'folders/1,organizations/2,' },
      { discovery_root: ['folders/1', 'organizations/2'] },
    ],
    [{ 'MIN-RATIO': ' 0.5 ' }, { min_ratio: 0.5 }],
    [{ ' verbose ': 'TRUE' }, { verbose: true }],
    [{ projects: ['example.com:old-project'] }, { projects: ['example.com:old-project'] }],
    [{ monitoring_project: 'projects/Ops-Prod' }, { monitoring_project: 'ops-prod' }],
    [
      { project_labels: { ' Env ': ' Prod ', équipe: '' } },
      { project_labels: { env: 'prod', équipe: '' } },
    ],
    [{ $schema: './payload.schema.json', services: 'ALL' }, { services: ['all'] }],
  ])('%j', (payload, expected) => {
    expect(parse(payload)).toMatchObject(expected);
  });

  const text = '{"regions": "us-east1"}';
  const utf16 = (marked) => Buffer.from(`${marked ? '\ufeff' : ''}${text}`, 'utf16le');
  it.each([
    ['UTF-16 LE', utf16(true)],
    ['UTF-16 BE', utf16(true).swap16()],
    ['UTF-16 LE without a mark', utf16(false)],
    ['UTF-16 BE without a mark', utf16(false).swap16()],
    ['Latin-1 in a comment', Buffer.from(`// café\n${text}`, 'latin1')],
  ])('%s', (_, bytes) => {
    expect(parsePayload(bytes).regions).toEqual(['us-east1']);
  });
});

describe('refusals', () => {
  it.each([
    ['{"exlude": []}', 'Unknown key "exlude"; did you mean "exclude"?'],
    ['{"__proto__": {}}', 'Unknown key "__proto__"'],
    ['{"regions": "a1", "regions": "b1"}', 'regions is given twice'],
    [
      '{"discovery_root": "folders/1", "discover_root": "folders/2"}',
      'discovery_root is given twice',
    ],
    ['{"project_labels": {"env": "a", "ENV": "b"}}', 'project_labels: "env" is given twice'],
    ['{"project_labels": {"__proto__": "x"}}', 'project_labels: "__proto__" is not a label key'],
    ['{"project_labels": {"a b": "x"}}', 'project_labels: "a b" is not a label key'],
    ['{"project_labels": {"tier": 1}}', 'project_labels: 1 is not a label value'],
    ['{"project_labels": ["env"]}', 'project_labels: ["env"] is not an object'],
    [
      '{"discovery_root": 123}',
      'discovery_root: 123 is not of the form organizations/NUMBER or folders/NUMBER',
    ],
    ['{"regions": "US-EAST1-B"}', 'regions: "us-east1-b" is a zone; use its region, "us-east1"'],
    ['{"regions": [["us-east1"]]}', 'regions: ["us-east1"] is not'],
    ['{"projects": "123456789012"}', 'projects: "123456789012" is not a project id'],
    ['{"projects": "shop-prod/../x"}', 'is not a project id'],
    ['{"include": "nvidia[0-9]"}', 'or a selector'],
    ['{"min_ratio": 80}', 'min_ratio: 80 is not a number from 0 to 1'],
    ['{"min_ratio": "0,5"}', 'min_ratio: "0,5" is not a number'],
    ['{"dry_run": 1}', 'dry_run: 1 is not true or false'],
    ['{"services": "compute"}', 'such as "compute.googleapis.com"'],
    ['{"services": "x\\" OR y.googleapis.com"}', 'services: "x\\" or y.googleapis.com" is not'],
    ['{"metric_prefix": "custom.googleapis.com/quota"}', 'the part after custom.googleapis.com/'],
    ['["shop-prod"]', 'must be a JSON object'],
    ['{\n  “regions”: []}', 'line 2, column 3. Use straight double quotes.'],
    ['{} {}', 'not valid JSON'],
  ])('%s', (text, message) => {
    expect(refusalOf(text)).toContain(message);
  });

  it('name every bad key at once', () => {
    expect(refusalOf({ dry_run: 'x', min_ratio: 2 })).toMatch(/min_ratio: .* dry_run: /);
  });

  it('stop at 512 KB', () => {
    expect(parse(`{}${' '.repeat(512 * 1024 - 2)}`).regions).toEqual(['all']);
    expect(refusalOf(`{}${' '.repeat(512 * 1024 - 1)}`)).toContain('512 KB');
  });

  it('stop at 32 levels, without counting brackets in strings and comments', () => {
    const nested = (depth) => `{"regions": ${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;
    expect(refusalOf(nested(32))).toContain('regions: ');
    expect(refusalOf(nested(33))).toContain('nested too deeply');
    expect(refusalOf(`/* ${'['.repeat(40)} */ {"dry_run": "${'['.repeat(40)}"}`)).toContain(
      'dry_run: ',
    );
  });

  it.each([
    '[',
    '{"a":',
    '[}',
    '{"a":[1 {]',
    '[{"a" ]',
    '{"a" [],"b":',
    '[{ { },',
    '{ [ } ] "a":',
    '{"a":{"b" [ },] ,',
  ])('survive %s repeated', (unit) => {
    expect(refusalOf(unit.repeat(25_000))).toMatch(/nested too deeply|not valid JSON/);
  });
});

describe('any input gives a configuration or a refusal of one line', () => {
  const givesOne = (bytes) => {
    let config;
    try {
      config = parsePayload(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(ConfigError);
      expect(error.message).toMatch(/^[^\n\r]{10,1500}$/);
      return;
    }
    expect(parse(config)).toEqual(config);
  };
  const check = (arbitrary) =>
    fc.assert(fc.property(arbitrary, givesOne), { seed: 1, numRuns: 1500 });

  it('bytes', () => check(fc.uint8Array()));

  it('known keys with any values', () => {
    const value = fc.oneof(
      fc.jsonValue(),
      fc.constantFrom('all', 'true', 'shop-prod', 'folders/1', 0.5),
    );
    const payload = fc.dictionary(fc.constantFrom(...PAYLOAD_KEYS), value, { maxKeys: 2 });
    check(payload.map((object) => Buffer.from(JSON.stringify(object))));
  });

  it('a good payload with one byte changed', () => {
    const good = Buffer.from('{"projects": ["shop-prod"], /* c */ "project_labels": {"env": "a"}}');
    check(fc.tuple(fc.nat(good.length - 1), fc.nat(255)).map(([at, byte]) => good.with(at, byte)));
  });
});

describeRecorded('payloads as people type them', () => {
  const cases = sharedJson('cases/payloads.json');

  it.each(cases.same_as_clean)('$name', ({ text }) => {
    expect(parse(text)).toEqual(parse(cases.clean));
    expect(parse(text)).toMatchObject(cases.clean);
  });

  it.each(cases.refused)('$name is refused', ({ text, message_names }) => {
    for (const name of message_names) expect(refusalOf(text)).toContain(name);
  });
});
