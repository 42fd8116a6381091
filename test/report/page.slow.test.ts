// `REPORT_PICTURES=docs npm run test:slow -- test/report` rewrites docs/report.png.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { familyQuota, generateEstate, ORGANIZATION } from '../../functions/sandbox/index.js';
import { inSandbox, temporaryFolder } from '../support/cli.js';
import { project, quota, ROOT } from '../support/harness.js';
import { describeWith, pathOf } from '../support/tools.js';

const HOSTILE = `</td><script>document.title='x'</script><img src=x onerror="alert(1)">&amp;`;
const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true };
const estate = () => [
  project('shop-prod', {
    labels: { team: 'web' },
    global: [quota('NETWORKS', 4, 5), quota('ROUTES', 1200, 2 ** 63)],
    builtin: [
      ...familyQuota({ family: HOSTILE, location: 'us-east1', usage: 96, limit: 100 }),
      ...familyQuota({ family: 'N4', location: 'us-east1', usage: 9 }),
    ],
  }),
  project('data-prod', {
    labels: { team: `"'><b>data` },
    global: [],
    regions: { 'us-east1': [quota('CPUS', 100, 1000)] },
  }),
  project('locked-prod'),
];

describeWith(['chromium'], 'the HTML report', () => {
  let browser;
  beforeAll(async () => {
    // The browser's own background requests find no host either.
    const args = ['--host-resolver-rules=MAP * ~NOTFOUND', '--no-proxy-server'];
    browser = await chromium.launch({ executablePath: pathOf('chromium'), args });
  });
  afterAll(() => browser?.close());

  /** Opens the page from a file. A test fails if it asks for anything else, or logs an error. */
  async function open(source, options = {}) {
    const path = join(temporaryFolder(), 'report.html');
    writeFileSync(path, source);
    const { href } = pathToFileURL(path);
    const page = await browser.newPage(options);
    const surprises = [];
    await page.route('**/*', (route) => {
      if (route.request().url() === href) return route.continue();
      surprises.push(route.request().url());
      return route.abort();
    });
    page.on('pageerror', (error) => surprises.push(error.message));
    page.on('console', (message) => surprises.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect(surprises).toEqual([]);
    });
    await page.goto(href);
    const column = (name) => page.locator(`td.${name}:visible`).allTextContents();
    return { page, column };
  }

  async function smallReport() {
    const { cli, sandbox } = await inSandbox(estate());
    sandbox.inject({ method: 'compute.projects.get', target: 'locked-prod', fault: 'forbidden' });
    sandbox.inject({ method: 'compute.regions.list', target: 'locked-prod', fault: 'forbidden' });
    const flags = '--regions all --services all --owner-label team --format html';
    const { stdout, status } = await cli(`report --discovery-root ${ROOT} ${flags}`);
    expect(status).toBe(1);
    return stdout;
  }

  it('starts with what was not read, draws bars to scale, and keeps names as text', async () => {
    const { page, column } = await open(await smallReport());
    const unread = await page.locator('header + #unread').innerText();
    expect(unread).toContain('Cannot read 1 project: permission denied (locked-prod). Grant');
    expect(await column('full')).toEqual(['96%', '80%', '75%', '25%', '10%', '0%', '?']);
    expect((await column('quota'))[0]).toBe(`cpus_per_vm_family ${HOSTILE}`);
    expect(await page.locator('img, td b, button b').count()).toBe(0);
    expect(await page.title()).toMatch(/^Google Cloud quotas, .* \(incomplete\)$/);
    const bar = await page
      .locator('td .gauge')
      .nth(2)
      .evaluate((gauge) => getComputedStyle(gauge, '::before').backgroundImage);
    expect(bar).toMatch(/linear-gradient.* 75%, .* 75%/);
  });

  it('sorts and filters by keyboard alone', async () => {
    const { page, column } = await open(await smallReport());
    async function tabTo(selector) {
      for (let presses = 0; presses < 40; presses++) {
        await page.keyboard.press('Tab');
        if (await page.locator(`${selector}:focus-visible`).count()) return;
      }
      throw new Error(`Tab never reaches ${selector}`);
    }
    await tabTo('th.limit button');
    await page.keyboard.press('Enter');
    expect(await column('limit')).toEqual(['unlimited', '1,000', '100', '24', '8', '5', 'unknown']);
    await page.keyboard.press('Space');
    expect(await column('limit')).toEqual(['5', '8', '24', '100', '1,000', 'unlimited', 'unknown']);
    expect(await page.locator('[aria-sort=ascending]').innerText()).toBe('Limit');

    await tabTo('#search');
    await page.keyboard.type('EAST shop cpus\n');
    expect(await column('usage')).toEqual(['2', '96', '9']);
    await tabTo('#level');
    await page.keyboard.press('ArrowDown');
    expect(await column('usage')).toEqual(['96']);
    await page.keyboard.press('End');
    expect(await column('usage')).toEqual(['9']);
    expect(await page.getByRole('status').innerText()).toBe('1 of 7 quotas match.');

    await tabTo('[data-filter=owner][value$=data]');
    await page.keyboard.press('Enter');
    expect(await column('project')).toEqual(['data-prod']);
  });

  it.each(['light', 'dark'])('fits a phone, with readable text in %s mode', async (colorScheme) => {
    const { page } = await open(await smallReport(), { ...PHONE, colorScheme });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const [background, ...texts] = await page.evaluate(() => [
      getComputedStyle(document.body).backgroundColor,
      ...[...document.querySelectorAll('main *')].map((one) => getComputedStyle(one).color),
    ]);
    expect(luminance(background) > 0.5).toBe(colorScheme === 'light');
    for (const text of new Set(texts)) {
      const [darker, lighter] = [text, background].map(luminance).sort((a, b) => a - b);
      expect((lighter + 0.05) / (darker + 0.05), text).toBeGreaterThan(4.5);
    }
  });

  it('finds any of 10,000 rows, and lists more than a first page without scripts', async () => {
    const global = Array.from({ length: 1000 }, (_, n) => quota(`QUOTA_${n}`, n + 1, 2000));
    const { cli } = await inSandbox(
      Array.from({ length: 10 }, (_, n) => project(`project-${n}`, { global })),
    );
    const report = (flags = '') => cli(`report --discovery-root ${ROOT} --format html ${flags}`);
    const { page, column } = await open((await report()).stdout);
    expect(await page.getByRole('status').innerText()).toBe(
      '10,000 of 10,000 quotas match. The first 200 are shown.',
    );
    await page.getByText('Show more').click();
    expect(await page.locator('tbody tr').count()).toBe(800);
    await page.locator('th.full button').click();
    expect((await column('usage')).slice(0, 11)).toEqual([...Array(10).fill('1'), '2']);
    await page.fill('#search', 'quota_500 project-9');
    expect(await column('usage')).toEqual(['501']);

    const plain = await open((await report('--top 300')).stdout, { javaScriptEnabled: false });
    expect(await plain.column('usage')).toHaveLength(300);
  });

  it('shows the demo organization by owner and project', async () => {
    const { cli } = await inSandbox(generateEstate({ projects: 12 }));
    const flags = '--regions all --services all --owner-label team --format html';
    const { stdout } = await cli(`report --discovery-root ${ORGANIZATION} ${flags}`);
    const { page } = await open(stdout, { viewport: { width: 1040, height: 624 } });
    expect(await page.locator('.panels li:first-child button').allTextContents()).toEqual([
      'storefront',
      'shop-web-prod',
    ]);
    const folder = process.env.REPORT_PICTURES;
    if (folder) await page.screenshot({ path: join(folder, 'report.png') });
  });
});

/** As WCAG defines it. */
function luminance(color) {
  const [red, green, blue] = color.match(/\d+/g).map((byte) => {
    const value = byte / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
