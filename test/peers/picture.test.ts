import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { pyfreeze } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { site } from '../support/site.ts';

const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const PROJECT = {
  app: { requested: true, requires: ['lib[all]>=1', 'old<1', 'ghost', 'ring-a'] },
  tool: { requested: true, requires: ['lib', 'constructor'] },
  lib: {
    version: '1.4',
    headers: ['Summary: Moves parcels', 'License-Expression: MIT'],
    requires: ['core', 'speedups; extra == "fast"', 'lib[fast]; extra == "all"'],
    files: { 'lib.py': '#'.repeat(50_000) },
  },
  speedups: [],
  core: [],
  old: [],
  constructor: [],
  'ring-a': ['ring-b'],
  'ring-b': ['ring-a'],
};

let browser: Browser;
let project: string;
const complaints = [];

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('no Chromium on PATH; set CHROMIUM to its executable');
  return found;
}

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: QUIET_FLAGS });
  project = draw(PROJECT);
});
afterAll(() => browser?.close());
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect(complaints.splice(0)).toEqual([]);
});

function draw(packages, { format = 'html', args = [] } = {}) {
  const file = join(scratch(), `picture.${format}`);
  expect(pyfreeze(['tree', '--path', site(packages), '--format', format, '-o', file, ...args]).code).toBe(0);
  return pathToFileURL(file).href;
}

/** A script error, a breach of the page's policy, a dialog or a second request fails the test. */
async function open(url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => complaints.push(dialog.message()));
  page.on('request', (request) => url.startsWith(request.url()) || complaints.push(request.url()));
  await page.goto(url);
  return page;
}

const box = (page, name) => page.locator(`#box-${name}`);
const namesOf = (page, selector) =>
  page.locator(`#boxes > ${selector}`).evaluateAll((boxes) => boxes.map(({ id }) => id.replace('box-', '')));
const chosen = async (page) => (await namesOf(page, '[aria-selected=true]'))[0];
const panelText = async (page) => (await page.locator('#panel').innerText()).replace(/\s+/g, ' ');

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** The boxes that are shown but not wholly within the graph's area. */
function findOffScreen(page) {
  return page.evaluate(() => {
    const area = document.getElementById('graph').getBoundingClientRect();
    return [...document.querySelectorAll('#boxes > g')].flatMap((each) => {
      const { left, right, top, bottom, width } = each.getBoundingClientRect();
      return width > 0 && (left < area.left || right > area.right || top < area.top || bottom > area.bottom)
        ? each.id
        : [];
    });
  });
}

describe('selecting', () => {
  test('lights up why a package is there and what it pulls in', async () => {
    const page = await open(project);
    await box(page, 'lib').click();
    expect(await namesOf(page, '.why')).toEqual(['app', 'tool']);
    expect(await namesOf(page, '.needs')).toEqual(['core', 'speedups']);
    expect(await panelText(page)).toMatch(
      /lib 1\.4 Moves parcels Licence MIT Size 5\d kB Pulls in 2 of the packages.*app → lib tool → lib/,
    );
  });

  test('charges an extra only to the package that asks for it', async () => {
    const page = await open(project);
    await box(page, 'speedups').click();
    expect(await namesOf(page, '.why')).toEqual(['app', 'lib']);
    expect(await panelText(page)).toContain('app → lib[fast] → speedups');
    await box(page, 'tool').click();
    expect(await namesOf(page, '.needs')).toEqual(['constructor', 'core', 'lib']);
  });

  test('follows the panel, the address and Back', async () => {
    const page = await open(`${project}#package=old`);
    expect(await panelText(page)).toContain('app <1, conflict');
    await page.getByRole('button', { name: 'app', exact: true }).click();
    expect(await chosen(page)).toBe('app');
    await page.goBack();
    await expect.poll(() => chosen(page)).toBe('old');
    await page.mouse.click(5, 100);
    expect(await namesOf(page, '.dim')).toEqual([]);
  });

  test('hides the rest, and puts it back where it was', async () => {
    const page = await open(`${project}#package=speedups`);
    const before = await box(page, 'speedups').boundingBox();
    await page.getByLabel('Hide the rest').check();
    expect(await namesOf(page, ':visible')).toEqual(['app', 'lib', 'speedups']);
    await page.getByLabel('Hide the rest').uncheck();
    expect(await box(page, 'speedups').boundingBox()).toEqual(before);
  });

  test('takes a tap, and a double click, as one selection', async () => {
    const page = await open(project, { hasTouch: true });
    await box(page, 'lib').tap();
    await expect.poll(() => chosen(page)).toBe('lib');
    await page.getByLabel('Hide the rest').check();
    await box(page, 'tool').dblclick();
    expect(await chosen(page)).toBe('tool');
  });

  test('works in a reversed tree', async () => {
    const page = await open(`${draw(PROJECT, { args: ['--reverse', 'core'] })}#package=core`);
    expect((await box(page, 'core').boundingBox()).x).toBeLessThan((await box(page, 'app').boundingBox()).x);
    expect(await panelText(page)).toContain('app → lib → core tool → lib → core');
  });
});

test('search finds names in any spelling, and summaries', async () => {
  const page = await open(project);
  await page.getByRole('searchbox').fill('RING_');
  expect(await namesOf(page, '.match')).toEqual(['ring-a', 'ring-b']);
  await page.getByRole('searchbox').fill('parcels');
  expect(await namesOf(page, '.match')).toEqual(['lib']);
  await page.getByRole('searchbox').fill('nothing like it');
  expect(await panelText(page)).toBe('No package matches.');
});

test('the keyboard alone is enough', async () => {
  const page = await open(project);
  await press(page, '/', 't', 'o', 'Enter');
  expect(await chosen(page)).toBe('tool');
  await press(page, 'ArrowRight', 'Enter');
  expect(await chosen(page)).toMatch(/^(lib|constructor)$/);
  expect(await page.getByRole('listbox').getAttribute('aria-activedescendant')).toBe(`box-${await chosen(page)}`);
  await press(page, '/', 'r', 'i', 'ArrowDown', 'ArrowDown', 'Enter');
  expect(await page.getByRole('option', { selected: true }).getAttribute('aria-label')).toBe('ring-b 1.0 · cycle');
  expect(await page.getByRole('status').textContent()).toBe('ring-b: required by 1, requires 1');
  await press(page, 'h');
  expect(await namesOf(page, ':visible')).toEqual(['app', 'ring-a', 'ring-b']);
  await press(page, 'Escape');
  expect(await chosen(page)).toBeUndefined();

  const fitted = await box(page, 'lib').boundingBox();
  await press(page, 'Shift+ArrowRight');
  expect((await box(page, 'lib').boundingBox()).x).toBeLessThan(fitted.x);
  await press(page, '+');
  expect((await box(page, 'lib').boundingBox()).width).toBeGreaterThan(fitted.width);
  await press(page, '0');
  expect(await box(page, 'lib').boundingBox()).toEqual(fitted);
});

test('a drag pans without selecting, and the wheel zooms about the pointer', async () => {
  const page = await open(project);
  const start = await box(page, 'lib').boundingBox();
  await page.mouse.move(start.x + 5, start.y + 5);
  await page.mouse.down();
  await page.mouse.move(start.x + 105, start.y + 55);
  await page.mouse.up();
  expect((await box(page, 'lib').boundingBox()).x).toBeCloseTo(start.x + 100, 0);
  expect(await chosen(page)).toBeUndefined();
  await page.mouse.wheel(0, -120);
  await expect.poll(async () => (await box(page, 'lib').boundingBox()).width).toBeGreaterThan(start.width * 1.2);
  expect(Math.abs((await box(page, 'lib').boundingBox()).x - (start.x + 100))).toBeLessThan(4);
  await page.getByRole('button', { name: 'Fit' }).click();
  expect(await box(page, 'lib').boundingBox()).toEqual(start);
});

test('a pinch zooms', async () => {
  const page = await open(project, { hasTouch: true });
  const start = await box(page, 'lib').boundingBox();
  const session = await page.context().newCDPSession(page);
  const fingers = (spread) => [-spread, spread].map((offset, id) => ({ id, x: 400 + offset, y: 400 }));
  await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: fingers(50) });
  await session.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: fingers(100) });
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await expect.poll(async () => (await box(page, 'lib').boundingBox()).width / start.width).toBeCloseTo(2, 1);
});

test.each(['html', 'svg'])('in %s, text fits its box and has contrast, in light and dark', async (format) => {
  const wide = { 'WWW-mmm.a_name-that-takes-several-lines': { version: '2026.10.19.post1+local.build' } };
  const url = draw({ ...PROJECT, ...wide }, { format });
  const fills = [];
  for (const colorScheme of ['light', 'dark']) {
    const texts = await (await open(url, { colorScheme })).evaluate(() =>
      [...document.querySelectorAll('.box text')].map((text) => {
        const rect = text.parentNode.querySelector('rect');
        const [inner, outer] = [text.getBBox(), rect.getBBox()];
        const fits = inner.x + inner.width <= outer.width && inner.y + inner.height <= outer.height;
        return { fits, ink: getComputedStyle(text).fill, fill: getComputedStyle(rect).fill };
      }),
    );
    expect(texts.filter(({ fits, ink, fill }) => !fits || contrast(ink, fill) < 4.5)).toEqual([]);
    fills.push(luminance(texts[0].fill));
  }
  expect(fills.map((each) => each > 0.5)).toEqual([true, false]);
});

/** As WCAG 2 defines it. */
function luminance(color) {
  const [red, green, blue] = color
    .match(/\d+/g)
    .map((byte) => byte / 255)
    .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(one, other) {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

test.each(['html', 'svg'])('in %s, hostile metadata stays text', async (format) => {
  const markup = `</script></title><!--<img src=x onerror=alert(1)>]]>"'&amp;`;
  const url = draw(
    {
      victim: {
        headers: [`Summary: ${markup}`, `License: ${markup}`],
        requires: ['other @ https://user:secret@example.org/</script><img/src=x>'],
      },
      other: { info: { METADATA: `Metadata-Version: 2.1\nName: other\nVersion: 1<img>\n` } },
    },
    { format },
  );
  const page = await open(`${url}#package=victim`);
  expect(await page.locator('.box title').allTextContents()).toContain(`victim: ${markup}`);
  expect(await page.locator('img, parsererror').count()).toBe(0);
  expect(readFileSync(new URL(url), 'utf8')).not.toContain('secret');
  if (format === 'html') expect(await panelText(page)).toContain(`${markup} Licence ${markup}`);
});

test('the policy stops a request before it starts', async () => {
  const page = await open(project);
  const outcome = await page.evaluate(() =>
    fetch('data:,').then(
      () => 'fetched',
      () => 'refused',
    ),
  );
  expect(outcome).toBe('refused');
  await expect.poll(() => complaints.join()).toContain('Content Security Policy');
  await page.close();
  complaints.length = 0;
});

test('without scripts, the whole graph still shows', async () => {
  const page = await open(project, { javaScriptEnabled: false });
  expect(await page.locator('#boxes > g:visible').count()).toBe(10);
  expect(await findOffScreen(page)).toEqual([]);
});

test('an empty environment says so', async () => {
  const page = await open(draw({}));
  await press(page, 'ArrowDown', 'Enter', '+', '0');
  expect(await panelText(page)).toBe('There are no packages to show.');
});

test('at 400 packages, all is on screen, and a selection is large enough to read', async () => {
  const needs = (index) => [2 * index + 20, 2 * index + 21, 399 - (index % 7)].filter((to) => to > index && to < 400);
  const packages = Array.from({ length: 400 }, (_, index) => [`p${index}`, needs(index).map((to) => `p${to}`)]);
  const page = await open(draw(Object.fromEntries(packages)));
  expect(await findOffScreen(page)).toEqual([]);
  await press(page, '/', 'p', '6', '0', 'Enter');
  expect(await findOffScreen(page)).toEqual([]);
  expect((await box(page, 'p60').boundingBox()).height).toBeGreaterThan(25);
});

test('the end of a chain 10,000 deep can be selected', async () => {
  const chain = Array.from({ length: 10_000 }, (_, index) => [`p${index}`, index < 9999 ? [`p${index + 1}`] : []]);
  const page = await open(`${draw(Object.fromEntries(chain))}#package=p9999`);
  expect(await page.locator('#boxes > .why').count()).toBe(9999);
  expect(await findOffScreen(page)).not.toContain('box-p9999');
});
