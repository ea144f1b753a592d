// An operator's day in the console, by keyboard wherever a keyboard can do it. See test_browser.sh.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { chromium } = require('playwright-core');

const { LINK, CHROMIUM, SHOTS } = process.env;
const HOSTILE = '<img src=x onerror=document.title=1>';

let page;
const press = (key) => page.keyboard.press(key);
const type = (text) => page.keyboard.type(text);
const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const shoot = (name) => SHOTS && page.screenshot({ path: `${SHOTS}/${name}.png` });
const cursor = () =>
  page.evaluate(() => {
    const { name, value, selectionStart, selectionEnd } = document.activeElement;
    return [name, value, selectionStart, selectionEnd];
  });

async function goTo(key, title) {
  await press('Escape');
  await press(key);
  await see('h1', title);
}

async function drop(files) {
  const dataTransfer = await page.evaluateHandle(
    (all) => {
      const transfer = new DataTransfer();
      for (const [name, text] of all)
        transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
      return transfer;
    },
    Object.entries(files).map(([name, data]) => [name, Buffer.from(data).toString('base64')]),
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await see('button:focus', 'Sort');
}

const steps = {
  async 'asks for the token, and takes it out of the address'() {
    await page.goto(LINK.split('#')[0]);
    await see('h2', 'needs its token');
    await page.goto(LINK);
    await see('h1', 'No program');
    assert.doesNotMatch(page.url(), /token/);
  },

  async 'loads a program, sets a switch, and feeds one document and then the rest'() {
    await press('x');
    await see('h1', 'Stopped');
    await page.getByLabel('Program file').setInputFiles('pattern.csv');
    await see('[data-pocket="12"]', 'On us');
    await page.getByRole('switch', { name: 'Switch 1' }).press('Space');
    await see('.setup', "X'40'");
    fs.copyFileSync('deposits.txt', 'in/deposits.txt');
    await see('.heading', '1 in the hopper');
    await press('d');
    await see('.figures dd', /^25\.00$/);
    await press('/');
    await type('start\n');
    await see('.log', '10 documents');
    await see('[data-pocket="13"] strong', /^2$/);
    await page.waitForFunction(() => {
      const height = (code) => document.querySelector(`[data-pocket="${code}"] i`).offsetHeight;
      return height(13) > height(12);
    });
    await shoot('sorter');
  },

  async 'shows the endorsement set-up, and sets the date'() {
    await type('end\n');
    await see('dialog', 'Endorsement set-up');
    await type('12/31/26\n');
    await see('dialog', 'The date is set');
    await shoot('endorsement');
    await press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
  },

  async 'asks for every message again after it has lost the sorter'() {
    await page.route(/\/sorter\?since=[1-9]/, (route) => route.fulfill({ status: 404 }), {
      times: 1,
    });
    await page.waitForRequest(/\/sorter\?since=0$/);
    await see('.log', '10 documents');
  },

  async 'sorts a dropped letter and pattern, and downloads a pocket'() {
    await drop({
      'letter.x937': fs.readFileSync('letter.x937'),
      'rules.csv': 'Destination;Routing\r\nAll of it;\r\n',
    });
    await shoot('drop');
    await press('Enter');
    await see('h1', 'letter');
    const download = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Download All of it.x9' }).press('Enter');
    assert.equal((await download).suggestedFilename(), 'All of it.x9');
    assert.deepEqual(
      fs.readFileSync(await (await download).path()),
      fs.readFileSync('runs/letter/pockets/All of it.x9'),
    );
    await shoot('run');
  },

  async 'shows both images beside the code line and the reason, and walks the items'() {
    await page.getByRole('link', { name: 'Items' }).press('Enter');
    await see('.detail h2', 'Item 1');
    await press('ArrowDown');
    await see('.detail h2', 'Item 2');
    await see('.verdict', 'Line 2 of rules.csv');
    await page.waitForFunction(
      () =>
        [...document.querySelectorAll('.detail img')].filter((image) => image.naturalWidth > 1000)
          .length === 2,
    );
    await shoot('search');
  },

  async 'searches by account, and keeps it out of the address'() {
    await goTo('3', 'Search');
    await see('.results tr:focus');
    await press('/');
    await press('Tab');
    await type('555-8881\n');
    await see('.results', /2 items/);
    await see('.verdict', 'routing fails its check digit');
    await page.getByRole('img', { name: 'Code line T231380105T 5558881U 1060' }).waitFor();
    assert.doesNotMatch(page.url(), /8881/);
  },

  async 'repairs with the cursor on the bad digit and the check digit enforced'() {
    await page.getByRole('link', { name: 'Repair', exact: true }).press('Enter');
    await see('.cheque h2', 'Item 9');
    await press('ArrowDown');
    await see('.cheque h2', 'Item 10');
    assert.deepEqual(await cursor(), ['routing', '2313?0104', 4, 5]);
    await type('7\n');
    await see('[role=alert]', 'fails its check digit');
    assert.ok(await page.getByRole('button', { name: 'Sort the corrections' }).isDisabled());
    await shoot('repair');
    await press('Backspace');
    await type('8\n');
    await see('button', 'Sort 1 correction');
    await type('Night shift\n');
    await see('h1', 'deposits.repairs/1');
    await see('td', 'On us');
    assert.equal(
      JSON.parse(fs.readFileSync('runs/000001-deposits.repairs/1.json')).operator,
      'Night shift',
    );
  },

  async 'shows markup from a file as text, on every page'() {
    const pattern = `destination,routing\n${HOSTILE},\n`;
    await drop({
      [`${HOSTILE}.txt`]: fs.readFileSync('deposits.txt'),
      [`${HOSTILE}.csv`]: pattern,
    });
    await see('td', HOSTILE);
    await press('Enter');
    await page.getByRole('link', { name: HOSTILE }).press('Enter');
    await see('.verdict', `${HOSTILE}.csv: ${HOSTILE},`);
    await goTo('2', 'Runs');
    await see('td', HOSTILE);
    await shoot('runs');
    fs.copyFileSync('deposits.txt', `in/${HOSTILE}`);
    await goTo('5', 'Hopper');
    await see('tr', /<img src=x.*held.*seen before/);
    await shoot('hopper');
    await goTo('1', 'Ready');
    await page
      .getByLabel('Program file')
      .setInputFiles({ name: HOSTILE, mimeType: 'text/csv', buffer: Buffer.from(pattern) });
    await see('.pocket', HOSTILE);
    await see('.log', `${HOSTILE} is held`);
    assert.equal(await page.locator('main img').count(), 0);
  },

  async 'follows the system into the dark, and the T key out of it'() {
    const brightness = (wanted) =>
      page.waitForFunction(
        (light) =>
          parseInt(getComputedStyle(document.body).backgroundColor.slice(4), 10) > 128 === light,
        wanted === 'light',
      );
    await brightness('light');
    await page.emulateMedia({ colorScheme: 'dark' });
    await brightness('dark');
    await shoot('dark');
    await press('t');
    await brightness('light');
  },

  async 'fits a telephone'() {
    await page.setViewportSize({ width: 390, height: 800 });
    for (const [key, title] of [
      ['2', 'Runs'],
      ['3', 'Search'],
      ['1', 'Ready'],
    ]) {
      await goTo(key, title);
      assert.ok(
        await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
        title,
      );
    }
    await shoot('telephone');
  },
};

async function main() {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-first-run',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  const faults = [];
  try {
    page = await browser.newPage({ viewport: { width: 1280, height: 800 }, colorScheme: 'light' });
    page.setDefaultTimeout(60000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error' && !/status of (4\d\d|503)/.test(message.text()))
        faults.push(message.text());
    });
    page.on(
      'request',
      (request) =>
        new URL(request.url()).origin === new URL(LINK).origin || faults.push(request.url()),
    );
    for (const [name, step] of Object.entries(steps)) {
      console.log(`- ${name}`);
      await step();
      assert.deepEqual(faults, []);
    }
  } catch (error) {
    await shoot('failure');
    console.error(faults, await page?.innerText('body'));
    throw error;
  } finally {
    await browser.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
