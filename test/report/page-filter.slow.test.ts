import { expect, it } from 'vitest';
import { inSandbox, LIST_FLAGS } from '../support/cli.js';
import { project, quota, ROOT } from '../support/harness.js';
import { once, useBrowser } from '../support/page.js';
import { describeWith } from '../support/tools.js';

const LONG_OWNER = 'w'.repeat(63);
const OWNERS = [LONG_OWNER, 'ads', 'data', 'ml', 'search', 'shop', 'web'];

/** 14 projects, two an owner. Each has one quota from 99% down to 86%, and 19 low ones of many digits. */
const estate = () =>
  Array.from({ length: 14 }, (_, n) =>
    project(`project-${n}`, {
      labels: { team: OWNERS[n % OWNERS.length] },
      global: [
        quota('INTERNAL_TRAFFIC_DIRECTOR_FORWARDING_RULES', 99 - n, 100),
        ...Array.from({ length: 19 }, (_, low) => quota(`QUOTA_${low}`, (low + 1) * 1e11, 1e13)),
      ],
    }),
  );

async function reportWith(flags = '') {
  const { cli } = await inSandbox(estate());
  const command = `report --discovery-root ${ROOT} --owner-label team --regions global ${LIST_FLAGS} --format html ${flags}`;
  return (await cli(command)).stdout;
}

describeWith(['chromium'], 'the HTML report of many owners', () => {
  const open = useBrowser();
  const report = once(reportWith);

  it('keeps the filter and the order in the address: for a reload, Back, and to send', async () => {
    const { page, column, texts } = await open(await report());
    await page.selectOption('#owner', 'ads');
    await page.locator('#search').pressSequentially('rules');
    await page.locator('th.full button').click();
    await page.locator('td button').first().click();
    await page.reload();
    expect(await column('usage')).toEqual(['91', '98']);

    const sent = await open(await report(), { hash: new URL(page.url()).hash });
    expect(await sent.column('usage')).toEqual(['91', '98']);
    expect(await sent.page.inputValue('#search')).toBe('rules');
    expect(await sent.texts('code')).toEqual([expect.stringContaining('explain project-8 ')]);

    await page.goBack();
    await expect.poll(() => column('usage')).toEqual(['98', '91']);
    await page.goBack();
    await expect.poll(() => texts('#count')).toEqual(['40 of 280 quotas match.']);
    expect(await page.inputValue('#search')).toBe('');
    await page.goBack();
    await expect.poll(() => texts('#count')).toEqual(['280 quotas.']);
  });

  it('takes an address as text, and says that nothing matches an owner who has gone', async () => {
    const owner = '<img src=x onerror=alert(1)>';
    const given = { owner, search: owner, sort: 'constructor', level: 'x', quota: '"]' };
    const { page, texts } = await open(await report(), {
      hash: `#${new URLSearchParams(given)}&%`,
    });
    expect(await texts('#count')).toEqual(['0 of 280 quotas match.']);
    expect([await page.inputValue('#owner'), await page.inputValue('#level')]).toEqual([owner, '']);
    expect(await page.locator('img').count()).toBe(0);
  });

  it('has tiles, panels, projects and a count that follow the filter, and one control to clear it', async () => {
    const { page, texts } = await open(await report());
    const overview = async () => ({
      count: await texts('#count'),
      tiles: await texts('.tiles b'),
      panels: await texts('.panels li button'),
      projects: await page.locator('#project option').allTextContents(),
    });
    const unfiltered = await overview();
    await page.selectOption('#project', 'project-0');
    await page.selectOption('#owner', 'ads');
    expect(await overview()).toEqual({
      count: ['40 of 280 quotas match.'],
      tiles: ['1', '1', '38', '0'],
      panels: ['ads', 'project-1', 'project-8'],
      projects: ['All', 'project-1', 'project-8'],
    });
    const [form, count] = [page.locator('form'), page.locator('#count')];
    expect((await count.boundingBox()).y - (await form.boundingBox()).y).toBeLessThan(100);

    await page.selectOption('#level', '0.95');
    await page.fill('#search', 'rules');
    await page.getByText('Clear the filter').click();
    expect(await overview()).toEqual(unfiltered);
    expect(new URL(page.url()).hash).toBe('');
  });

  it('shows every owner with a full quota, and says how many such projects it does not', async () => {
    const { page, texts } = await open(await report());
    expect(await texts('[data-field=owner] li button')).toEqual(OWNERS);
    expect(await texts('[data-field=project] h2 small')).toEqual([
      '10 of 14 projects; 4 more with a pressing quota',
    ]);
    await page.getByText('Show all 14 projects').click();
    expect(await texts('[data-field=project] li')).toHaveLength(14);
  });

  it('says with --top which counts are of the whole report, and which of the listed quotas', async () => {
    const { texts } = await open(await reportWith('--top 6'));
    expect(await texts(':is(#totals, #shortened, #count)')).toEqual([
      'In the whole report: 5 at 95% or more, 9 from 80% to 95%, 266 below 80%.',
      'Only the fullest 6 of 280 quotas are listed. Everything below counts only these.',
      '6 listed quotas.',
    ]);
    expect(await texts('.tiles b')).toEqual(['5', '1', '0', '0']);
  });

  it('goes to the first row when it is sorted far down the list', async () => {
    const { page } = await open(await report());
    for (const width of [1280, 820, 360]) {
      await page.setViewportSize({ width, height: 700 });
      await page.evaluate(() => scrollTo(0, 4000));
      const button = await page.locator('th.usage button').boundingBox();
      await page.mouse.click(button.x + 5, button.y + 5);
      const header = await page.locator('thead').boundingBox();
      const first = await page.locator('tbody tr').first().boundingBox();
      expect(Math.abs(header.y), `${width}`).toBeLessThan(2);
      expect(first.y, `${width}`).toBeCloseTo(header.y + header.height, 0);
    }
  });

  it("leaves room for the quota's name beside an owner of 63 characters", async () => {
    const { page } = await open(await report());
    for (const [media, width] of [
      ['screen', 1280],
      ['screen', 1100],
      ['screen', 820],
      ['screen', 360],
      ['print', 700],
    ]) {
      await page.emulateMedia({ media });
      await page.setViewportSize({ width, height: 700 });
      const name = await page.locator('td:nth-child(2)').first().boundingBox();
      expect(name.width, `${width}`).toBeGreaterThan(width / 5);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });

  it('prints every row that matches, and the filter in words', async () => {
    const { page, texts, column } = await open(await report(), { hash: '#search=quota' });
    await page.evaluate(() =>
      addEventListener('beforeprint', () => {
        window.printedRows = document.querySelectorAll('tbody tr').length;
      }),
    );
    await page.pdf();
    expect(await page.evaluate(() => window.printedRows)).toBe(266);
    expect(await column('usage')).toHaveLength(200);
    await page.emulateMedia({ media: 'print' });
    expect(await texts('#filter-text')).toEqual(['Search: quota.']);
  });
});
