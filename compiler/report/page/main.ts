/** The entry of the page. The address's fragment names the view, and a view is built when it is first shown. */
import { design, nameOf } from './design.js';
import { button, element, having } from './dom.js';
import { Explorer } from './explorer.js';
import { onFollow } from './links.js';
import { StepsView } from './steps.js';
import { structureView } from './structure.js';
import { summaryView } from './summary.js';

const TITLES = { summary: 'Summary', schedule: 'Schedule', structure: 'Structure', steps: 'Steps' };

const main = element('main');
const tabs = Object.entries(TITLES).map(([name, title]) => having({ href: `#${name}` }, element('a', title)));
const built: { summary?: HTMLElement; structure?: HTMLElement; explorer?: Explorer; steps?: StepsView } = {};

const scrolled = new Map<Element | null, number>();

/** A view comes back where the reader left it. */
function display(view: HTMLElement): void {
  scrolled.set(main.querySelector(':scope > :not([hidden])'), main.scrollTop);
  if (!view.parentNode) main.append(view);
  for (const child of main.children) child.toggleAttribute('hidden', child !== view);
  main.scrollTop = scrolled.get(view) ?? 0;
}

function route(): void {
  const [asked, step] = location.hash.slice(1).split('/');
  const name = Object.hasOwn(TITLES, asked) ? asked : 'summary';
  for (const tab of tabs) having({ 'aria-current': String(tab.getAttribute('href') === `#${name}`) }, tab);
  if (name === 'schedule') {
    display((built.explorer ??= new Explorer()).root);
    built.explorer.select();
  } else if (name === 'steps') {
    display((built.steps ??= new StepsView()).root);
    built.steps.show(Number(step) - 1);
  } else display(name === 'structure' ? (built.structure ??= structureView()) : (built.summary ??= summaryView()));
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = isDark ? 'light' : 'dark';
}

const theme = having({ 'aria-label': 'Switch between light and dark' }, button('.plain', switchTheme, '◐'));
const [{ place }] = design.machines;
const origin = place && element('span.quiet', ` in ${nameOf(place).replace(/:\d+$/, '')}`);
const title = element('h1', element('span.quiet', 'hwcc'), ' ', element('code', design.top), origin);
document.body.append(
  element('header.masthead', title, element('nav', tabs), element('code.quiet', design.flags), theme),
  main,
);

onFollow((selection) => {
  location.hash = '#schedule';
  display((built.explorer ??= new Explorer()).root);
  built.explorer.select(selection);
});
addEventListener('hashchange', route);
route();
