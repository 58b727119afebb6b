// Elements, numbers and charts. Text only ever enters the page as text nodes, never as markup.
/* exported barChart, count, lineChart, measure */
"use strict";

/**
 * @typedef {Record<string, string | number>} Attributes
 * @typedef {(Node | string | (Node | string)[])[]} Children
 * @typedef {{name?: string, tint: number}} Key
 * @typedef {Key & {x: number[], y: number[], dashed?: boolean}} Series
 * @typedef {{ticks: number[], place: (value: number) => number}} Axis
 * @typedef {{figure: HTMLElement, point: (x: number) => void}} Chart
 */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {Children} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  for (const child of children.flat()) node.append(child);
  return node;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Children) => HTMLElement} */
const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
/** @type {(tag: string, attributes?: Attributes, ...children: Children) => SVGElement} */
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {number} value */
function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size > 0 && (size < 1e-4 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  return (value + 0).toLocaleString("en", {maximumSignificantDigits: digits});
}

/** @param {number} value */
const count = (value) => value.toLocaleString("en");
/** @param {number[]} values */
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
/** @param {number[]} values */
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/**
 * The prefixed unit in which values up to `size` read well.
 * @param {number} size
 * @param {string} unit
 */
function unitFor(size, unit) {
  /** @type {[number, string][]} */
  const prefixes = [[1e3, "k"], [1, ""], [1e-3, "m"], [1e-6, "µ"], [1e-9, "n"]];
  const [factor, prefix] = prefixes.find(([step]) => Math.abs(size) >= step) ?? [1, ""];
  return {factor, name: prefix + unit};
}

/** @param {number} value @param {string} unit */
function measure(value, unit) {
  const {factor, name} = unitFor(value, unit);
  return `${number(value / factor)} ${name}`;
}

/**
 * Spans zero and the values with round ticks, between the coordinates `from` and `to`.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 * @returns {Axis}
 */
function axisFor(values, from, to, leastStep = 0) {
  const low = Math.min(0, least(values)), high = Math.max(0, most(values));
  const rough = Math.max((high - low || 1) / 5, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => power * multiple >= rough * 0.999) ?? 10);
  const first = Math.floor(low / step + 0.01);
  const steps = Math.max(1, Math.ceil(high / step - 0.01) - first);
  return {
    ticks: Array.from({length: steps + 1}, (_, k) => (first + k) * step),
    place: (value) => from + (to - from) * (value / step - first) / steps,
  };
}

const WIDTH = 340, HEIGHT = 210, TOP = 10, BOTTOM = 170, RIGHT = 326, LETTER = 7;
/** @param {number} index */
const tint = (index) => `var(--tint${index})`;

/** @param {string} title @param {Key[]} keys @param {SVGElement} plot */
function figure(title, keys, plot) {
  const key = keys.map((series) =>
    html("span", {}, html("i", {style: `background: ${tint(series.tint)}`}), series.name ?? ""));
  fill(plot, {viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title}, []);
  return html("figure", {class: "card"},
    html("figcaption", {}, title), html("div", {class: "key"}, key), plot);
}

/** @type {(x: number, y: number, anchor: string, text: string) => SVGElement} */
const label = (x, y, anchor, text) => svg("text", {x, y, "text-anchor": anchor}, text);
/** @type {(x1: number, y1: number, x2: number, y2: number) => SVGElement} */
const gridLine = (x1, y1, x2, y2) => svg("line", {class: "gridline", x1, y1, x2, y2});

/** @param {Series} series @param {Axis} x @param {Axis} y */
function trace(series, x, y) {
  const colour = tint(series.tint);
  const points = series.x.map((value, k) => [x.place(value), y.place(series.y[k])]);
  const line = svg("polyline", {
    points: points.map((point) => point.map((value) => value.toFixed(1))).join(" "),
    style: `stroke: ${colour}`, "stroke-dasharray": series.dashed ? "4 3" : "none",
  });
  const marks = points.length > 12 ? [] : points;
  return svg("g", {}, line,
    marks.map(([cx, cy]) => svg("circle", {cx, cy, r: 3, style: `fill: ${colour}`})));
}

/**
 * `whole` keeps ticks off fractions.
 * Returns the figure, and a function that puts a cursor at some x.
 * @param {{title: string, across: string, series: Series[], whole?: {x?: boolean, y?: boolean}}} _
 * @returns {Chart}
 */
function lineChart({title, across, series, whole = {}}) {
  const y = axisFor(series.flatMap((one) => one.y), BOTTOM, TOP, whole.y ? 1 : 0);
  const left = 10 + LETTER * most(y.ticks.map((tick) => number(tick).length));
  const x = axisFor(series.flatMap((one) => one.x), left, RIGHT, whole.x ? 1 : 0);
  const cursor = svg("line", {class: "cursor", y1: TOP, y2: BOTTOM, visibility: "hidden"});
  const plot = svg("svg", {},
    y.ticks.flatMap((tick) => [gridLine(left, y.place(tick), RIGHT, y.place(tick)),
                                 label(left - 6, y.place(tick) + 4, "end", number(tick))]),
    x.ticks.flatMap((tick) => [gridLine(x.place(tick), TOP, x.place(tick), BOTTOM),
                                 label(x.place(tick), BOTTOM + 16, "middle", number(tick))]),
    label((left + RIGHT) / 2, HEIGHT - 5, "middle", across),
    series.map((one) => trace(one, x, y)), cursor);
  return {
    figure: figure(title, series.filter((one) => one.name), plot),
    point: (at) => fill(cursor, {x1: x.place(at), x2: x.place(at), visibility: "visible"}, []),
  };
}

/**
 * @param {string} title
 * @param {[name: string, value: number, tint: number][]} bars
 * @param {Key[]} keys
 */
function barChart(title, bars, keys) {
  const left = 84, room = 190, pitch = (HEIGHT - TOP) / bars.length;
  const longest = most(bars.map(([, value]) => value)) || 1;
  return figure(title, keys, svg("svg", {}, bars.flatMap(([name, value, shade], k) => {
    const y = TOP + k * pitch, width = room * value / longest;
    return [label(left - 8, y + 15, "end", name),
            svg("rect", {x: left, y, width, height: 22, rx: 2, style: `fill: ${tint(shade)}`}),
            label(left + width + 6, y + 15, "start", number(value))];
  })));
}
