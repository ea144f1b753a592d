// The frame around the pages: the token, the address bar, the theme and the keys.
import { Refusal, get, setToken } from './api.js';
import {
  dialog,
  facts,
  field,
  fill,
  fixture,
  form,
  h,
  messageOf,
  nothing,
  setText,
} from './dom.js';
import { offerFiles, dropPage } from './drop.js';
import { hopperPage } from './hopper.js';
import { repairPage } from './repair.js';
import { runPage, runsPage } from './runs.js';
import { searchPage } from './search.js';
import { sorterPage } from './sorter.js';

/**
 * @typedef {object} Visit
 * @property {HTMLElement} root The page fills it.
 * @property {string} run The one that the address names, if any.
 * @property {URLSearchParams} query
 * @property {import('./api.js').About} about
 * @property {Record<string, () => void>} keys The page's own, which it may add to.
 * @property {(milliseconds: number, turn: () => Promise<unknown>) => Promise<void>} every
 *   Does it now, and again while the page is shown.
 */

const TABS = [
  { name: 'Sorter', path: '/' },
  { name: 'Runs', path: '/runs' },
  { name: 'Search', path: '/search' },
  { name: 'Sort files', path: '/sort' },
  { name: 'Hopper', path: '/hopper' },
];

/** @type {[RegExp, (visit: Visit) => Promise<void>][]} */
const PAGES = [
  [/^\/?$/, sorterPage],
  [/^\/runs$/, runsPage],
  [/^\/runs\/([^/]+)$/, runPage],
  [/^\/runs\/([^/]+)\/repair$/, repairPage],
  [/^\/search$/, searchPage],
  [/^\/sort$/, dropPage],
  [/^\/hopper$/, hopperPage],
];

const THEME = 'stacker.theme';
const main = fixture('main');

/** @type {Visit['keys']} */
let pageKeys = {};

/** @param {unknown} error Null while the sorter answers. */
function showContact(error) {
  const lamp = fixture('#link-state');
  lamp.hidden = !error;
  setText(
    lamp,
    error instanceof Refusal && error.status ? error.message : 'No contact with the sorter',
  );
  main.classList.toggle('stale', !!error);
}

/** @param {HTMLElement} root */
function askForToken(root) {
  const token = h('input', { type: 'password', autocomplete: 'current-password', required: true });
  const enter = async () => {
    setToken(token.value.trim().replace(/^.*#token=/, ''));
    await get('');
    await show();
  };
  fill(
    root,
    h(
      'div',
      { class: 'card gate' },
      nothing(
        'This console needs its token',
        'Open the link that ',
        h('code', {}, 'stacker serve'),
        ' printed when it started, or give the token here.',
      ),
      form(
        { class: 'row' },
        enter,
        field('Token', token, 'wide'),
        h('button', { class: 'primary' }, 'Open'),
      ),
    ),
  );
  token.focus();
}

/** @param {HTMLElement} root @returns {Visit['every']} */
const repeater = (root) => async (milliseconds, turn) => {
  let lost = false;
  const again = async () => {
    if (!root.isConnected) return;
    const error = document.hidden
      ? null
      : await turn().then(
          () => null,
          (reason) => reason,
        );
    if (!root.isConnected) return;
    showContact(error);
    // A sorter that is back may be a new one, which numbers its messages from 1 again.
    if (error?.status === 401 || (lost && !error && !document.hidden)) return show();
    lost ||= !!error;
    setTimeout(again, error ? 2000 : milliseconds);
  };
  await turn();
  setTimeout(again, milliseconds);
};

/** @param {string} path */
function showTabs(path) {
  const current = TABS.filter((tab) => (path || '/').startsWith(tab.path)).pop();
  fill(
    fixture('nav'),
    TABS.map((tab, i) =>
      h(
        'a',
        {
          href: `#${tab.path}`,
          'aria-current': tab === current && 'page',
          'aria-keyshortcuts': i + 1,
        },
        tab.name,
      ),
    ),
  );
  document.title = `${current?.name ?? 'Console'} · Stacker`;
}

async function show() {
  if (location.hash.startsWith('#token=')) {
    setToken(location.hash.slice('#token='.length));
    history.replaceState(null, '', '#/');
  }
  const [path, query] = location.hash.slice(1).split('?');
  const root = h('div', { class: 'page' });
  const keys = (pageKeys = {});
  showTabs(path);
  showContact(null);
  fill(main, root);
  main.focus({ preventScroll: true });
  try {
    const about = await get('');
    const [pattern, page] = PAGES.find(([each]) => each.test(path)) ?? PAGES[0];
    const run = decodeURIComponent(pattern.exec(path)?.[1] ?? '');
    await page({
      root,
      run,
      query: new URLSearchParams(query),
      about,
      keys,
      every: repeater(root),
    });
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) askForToken(root);
    else fill(root, nothing('This page cannot be shown', messageOf(error)));
  }
}

const isDark = () =>
  (localStorage.getItem(THEME) ??
    (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : '')) === 'dark';

function showTheme() {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  setText(fixture('#theme'), isDark() ? 'Light' : 'Dark');
}

function switchTheme() {
  localStorage.setItem(THEME, isDark() ? 'light' : 'dark');
  showTheme();
}

function showKeys() {
  /** @param {string} title @param {string[][]} rows */
  const group = (title, rows) =>
    h(
      'section',
      {},
      h('h3', {}, title),
      facts(
        rows.map(([action, ...keys]) => [action, keys.map((key) => h('kbd', {}, key))]),
        'list chart',
      ),
    );
  dialog(
    'Keys',
    h(
      'div',
      { class: 'pair' },
      group('Everywhere', [
        ['Pages', '1', '2', '3', '4', '5'],
        ['Leave a field', 'Esc'],
        ['Light or dark', 'T'],
        ['This chart', '?'],
      ]),
      group('Sorter', [
        ['Start', 'S'],
        ['Stop', 'X'],
        ['Single document', 'D'],
        ['Command line', '/'],
      ]),
      group('Search', [
        ['Search again', '/'],
        ['Next or last item', '↓', '↑'],
      ]),
      group('Repair', [
        ['Accept, and go on', 'Enter'],
        ['Next or last reject', '↓', '↑'],
        ['Sort the corrections', 'Ctrl', 'Enter'],
      ]),
    ),
  );
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog')) return;
  if (
    event.target instanceof Element &&
    event.target.matches('input:not([type=checkbox]), select')
  ) {
    if (event.key === 'Escape') main.focus({ preventScroll: true });
    return;
  }
  const tab = TABS[Number(event.key) - 1];
  /** @type {Visit['keys']} */
  const keys = { '?': showKeys, t: switchTheme, ...pageKeys };
  const action = tab ? () => location.assign(`#${tab.path}`) : keys[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

/**
 * Files may be dropped on any page.
 * @param {DragEvent} event
 */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.toggle('dragging', event.type === 'dragover');
  if (event.type === 'drop') void offerFiles([...event.dataTransfer.files]);
}

fixture('#theme').addEventListener('click', switchTheme);
fixture('#help').addEventListener('click', showKeys);
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', showTheme);
addEventListener('hashchange', show);
addEventListener('keydown', onKey);
addEventListener('dragover', onDrag);
addEventListener('dragleave', onDrag);
addEventListener('drop', onDrag);
showTheme();
void show();
