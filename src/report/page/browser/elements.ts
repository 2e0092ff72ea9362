import { data } from './state.js';

type Child = Node | string | false | 0 | null | undefined;

export interface Choice {
  control: HTMLElement;
  readonly index: number;
}

/** Text among the children stays text: nothing here is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: { id?: string; className?: string } = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

const wholeNumbers = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

export function number(value: number | null | undefined): string {
  if (value === null || value === undefined) return '';
  return (Math.abs(value) >= 100 ? wholeNumbers : threeDigits).format(value);
}

/** A labelled list, whose `index` is the place of the option chosen. */
export function choice(label: string, options: string[], first = 0): Choice {
  const select = element('select', {}, ...options.map((text) => element('option', {}, text)));
  select.selectedIndex = first;
  return {
    control: element('label', {}, `${label} `, select),
    get index() {
      return select.selectedIndex;
    },
  };
}

/** A figure gets pasted into a slide, where nothing else would say that it is simulated. */
export function figureWithTitle(title: string, ...children: Child[]): HTMLElement {
  return element(
    'figure',
    {},
    element(
      'h3',
      {},
      title,
      data.simulated && !title.endsWith('(simulated)') && element('small', {}, ' (simulated)'),
    ),
    ...children,
  );
}

/** Adds a section to the page. Returns a function that fills it anew through `draw`, as its own controls do. */
export function section(
  id: string,
  title: string,
  choices: Choice[],
  draw: (body: HTMLElement) => void,
): () => void {
  const body = element('div');
  const controls = element('div', { className: 'controls' }, ...choices.map(({ control }) => control));
  document
    .getElementById('charts')!
    .append(element('section', { id }, element('h2', {}, title), controls, body));
  function redraw(): void {
    // While it is empty it keeps its height, or the page would jump.
    body.style.minHeight = `${body.offsetHeight}px`;
    for (const old of body.querySelectorAll('figure')) old.dispatchEvent(new Event('discard'));
    body.replaceChildren();
    draw(body);
    body.style.minHeight = '';
  }
  controls.addEventListener('change', redraw);
  return redraw;
}

export function addGrid(parent: HTMLElement): HTMLElement {
  return parent.appendChild(element('div', { className: 'grid' }));
}
