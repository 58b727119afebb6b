// Fills in the page from its data. docs/outputs.md lists the report's keys.
// It follows page_charts.js in one script.
/* global barChart, count, fill, html, least, lineChart, measure, most, number, unitFor */

/**
 * @typedef {Record<"time" | "mass" | "kinetic_energy" | "active_particles" | "strain_max" |
 *   "tension_max" | "moment_max" | "steps" | "iterations", number> &
 *   Record<"centre" | "pin_force" | "obstacle_force" | "air_force", number[]>} Frame
 * @typedef {{name: string, source: string, estimated: string[]}} Fabric
 * @typedef {Record<"ease_mean" | "ease_max" | "pressure_max", number> &
 *   {hem: Record<"height" | "lowest" | "highest" | "length" | "folds", number>}} Fit
 * @typedef {{fit?: Fit, status: string, error?: string, warnings: string[], version: string, method: string,
 *   simd: string, threads: number, particles: number, seconds: Record<string, number>,
 *   cloths: {name: string, fabric: Fabric}[], frames: Frame[]}} RunReport
 * @typedef {[deformation: number, loading: number, unloading: number][]} Law
 * @typedef {{weight: number, thickness: number, tension: Law[], bending: Law[], shear: Law[]}} Laws
 * @typedef {[name: string, values: number[]]} Column
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const picture = /** @type {HTMLImageElement} */ (byId("picture"));
const scrubber = /** @type {HTMLInputElement} */ (byId("scrubber"));
/**
 * @type {{report: RunReport, numbers: number[], rest: boolean, fps: number, gravity: number[],
 *   settings: string[], cloths: {colour: number[], laws: Laws}[]}}
 */
const data = JSON.parse(byId("data").textContent);
/** @type {Record<number, string>} */
const pictures = JSON.parse(byId("pictures").textContent);
const {report} = data;

/** @param {number[]} vector */
const magnitude = (vector) => Math.hypot(...vector);
/** @param {string[][]} rows */
const table = (rows) => html("table", {}, rows.map(([name, value]) =>
  html("tr", {}, html("th", {scope: "row"}, name), html("td", {}, value))));

function headingShow() {
  const fabrics = [...new Set(report.cloths.map((cloth) => cloth.fabric.name))];
  const title = fabrics.slice(0, 3).join(", ") + (fabrics.length > 3 ? ", …" : "");
  byId("title").textContent = document.title = `drape: ${title}`;
  byId("summary").textContent = [
    `${report.status.replace("_", " ")} after ${number(report.seconds.total)} s`,
    `${count(report.particles)} particles`, report.method,
    `${report.threads} thread${report.threads === 1 ? "" : "s"}`, report.simd,
    `version ${report.version}`].join(" · ");
  fill(byId("messages"), {}, [
    report.error ? html("p", {class: "alarm"}, `Error: ${report.error}`) : [],
    report.warnings.map((warning) => html("p", {}, `Warning: ${warning}`))]);
}

/**
 * Several quantities of one unit, for each frame.
 * @param {string} name
 * @param {string} unit
 * @param {Column[]} columns
 * @returns {[string, Column[]]}
 */
function inUnit(name, unit, columns) {
  const best = unitFor(most(columns.flatMap(([, values]) => values)), unit);
  return [`${name} (${best.name})`,
          columns.map(([key, values]) => [key, values.map((value) => value / best.factor)])];
}

// The time on the way to rest is not real, so such a run is charted by frame.
const abscissae = report.frames.map((frame, k) => data.rest ? k : frame.time);

/** @param {[title: string, columns: Column[]]} _ */
function historyChart([title, columns], whole = false) {
  return lineChart({
    title, across: data.rest ? "start (0) and end (1)" : "time (s)",
    whole: {x: data.rest, y: whole},
    series: columns.map(([name, y], k) => ({name, x: abscissae, y, tint: k})),
  });
}

function phasesChart() {
  const {setup, simulate, adapt, collide, output} = report.seconds;
  return barChart("Time by phase (s)", [
    ["set-up", setup, 0], ["simulation", simulate, 0], ["output", output, 0],
    ["adapting", adapt, 1], ["collisions", collide, 1]],
  [{name: "phases", tint: 0}, {name: "parts of the first two", tint: 1}]);
}

function chartsShow() {
  /** @param {(frame: Frame) => number} read */
  const column = (read) => report.frames.map(read);
  const potential = column((frame) =>
    -frame.mass * frame.centre.reduce((sum, place, axis) => sum + place * data.gravity[axis], 0));
  const lowest = least(potential);
  const charts = [
    historyChart(inUnit("Energy, elastic left out", "J", [
      ["kinetic", column((frame) => frame.kinetic_energy)],
      ["gravitational, above its least", potential.map((energy) => energy - lowest)]])),
    historyChart(["Active particles", [["", column((frame) => frame.active_particles)]]], true),
    historyChart(["Largest strain (%)", [["", column((frame) => 100 * frame.strain_max)]]]),
    historyChart(inUnit("Force on the cloth", "N", [
      ["pins", column((frame) => magnitude(frame.pin_force))],
      ["obstacles", column((frame) => magnitude(frame.obstacle_force))],
      ["air", column((frame) => magnitude(frame.air_force))]])),
    historyChart(["Iterations a frame", [["", column((frame) => frame.iterations)]]], true)];
  const figures = charts.map((chart) => chart.figure);
  figures.splice(2, 0, phasesChart());
  fill(byId("charts"), {}, figures);
  return charts;
}

/** @param {Frame} frame */
function readingsOf(frame) {
  return table([
    ["Active particles", count(frame.active_particles)],
    ["Mass", measure(1000 * frame.mass, "g")],
    ["Kinetic energy", measure(frame.kinetic_energy, "J")],
    ["Largest strain", `${number(100 * frame.strain_max)} %`],
    ["Largest tension", measure(frame.tension_max, "N/m")],
    ["Largest moment", measure(frame.moment_max, "N·m/m")],
    ["Force of pins", measure(magnitude(frame.pin_force), "N")],
    ["Force of obstacles", measure(magnitude(frame.obstacle_force), "N")],
    ["Force of air", measure(magnitude(frame.air_force), "N")],
    ["Steps", count(frame.steps)],
    ["Iterations", count(frame.iterations)]]);
}

const pictured = Object.keys(pictures).map(Number);

/** @param {number} index */
function pictureShow(index) {
  if (pictured.length === 0) return "";
  const nearest = pictured.reduce((a, b) => Math.abs(b - index) < Math.abs(a - index) ? b : a);
  picture.src = pictures[nearest];
  picture.hidden = false;
  if (nearest === index) return "";
  const advice = pictured.length === 1 ? "; set output.page to true for the others" : "";
  return ` · the picture is of frame ${data.numbers[nearest]}${advice}`;
}

/** @param {number} index @param {Chart[]} charts */
function frameShow(index, charts) {
  const frame = report.frames[index];
  const when = data.rest ? ["the start", "the end"][index] : `${number(frame.time, 4)} s`;
  scrubber.value = String(index);
  byId("caption").textContent =
    `Frame ${data.numbers[index]} of ${data.numbers.at(-1)} · ${when}${pictureShow(index)}`;
  byId("readings").replaceChildren(readingsOf(frame));
  for (const chart of charts) chart.point(abscissae[index]);
}

/**
 * Plays in real time, and loops.
 * @param {Chart[]} charts
 */
function playerStart(charts) {
  const rate = (data.rest ? 1 : data.fps) / 1000;
  let request = 0;
  const pause = () => {
    cancelAnimationFrame(request);
    request = 0;
    byId("play").textContent = "Play";
  };
  const play = () => {
    const first = scrubber.valueAsNumber, start = performance.now();
    const tick = () => {
      const played = Math.floor((performance.now() - start) * rate);
      const index = (first + played) % report.frames.length;
      if (index !== scrubber.valueAsNumber) frameShow(index, charts);
      request = requestAnimationFrame(tick);
    };
    byId("play").textContent = "Pause";
    tick();
  };
  byId("play").addEventListener("click", () => request ? pause() : play());
  scrubber.addEventListener("input", () => {
    pause();
    frameShow(scrubber.valueAsNumber, charts);
  });
  scrubber.max = String(report.frames.length - 1);
  frameShow(report.frames.length - 1, charts);
}

/**
 * `both` has the laws of warp and weft, or that of shear alone.
 * @param {string} name
 * @param {string} unit
 * @param {string} across
 * @param {number} scale
 * @param {Law[]} both
 */
function lawChart(name, unit, across, scale, both) {
  const alike = String(both[0]) === String(both[1]), laws = alike ? [both[0]] : both;
  const yarns = alike ? ["warp and weft alike"] : laws.length > 1 ? ["warp", "weft"] : [""];
  const best = unitFor(most(laws.flat().map((row) => row[1])), unit);
  const series = laws.flatMap((rows, yarn) => {
    const x = rows.map((row) => row[0] * scale), tint = laws.length > 1 ? yarn : 2;
    /** @param {number} column */
    const side = (column) => rows.map((row) => row[column] / best.factor);
    return [{name: yarns[yarn], x, y: side(1), tint},
            {x, y: side(2), tint, dashed: true}];
  });
  return lineChart({title: `${name} (${best.name})`, across, series}).figure;
}

/** @param {{fabric: Fabric, laws: Laws, pieces: {name: string, colour: number[]}[]}} _ */
function fabricShow({fabric, laws, pieces}) {
  const estimated = fabric.estimated.length ? `estimated: ${fabric.estimated.join(", ")}` : "";
  const facts = [`${number(1000 * laws.weight)} g/m²`, `${number(1000 * laws.thickness)} mm thick`,
                 fabric.source, estimated];
  const names = pieces.map(({name, colour}) => html("span", {}, html("i", {
    class: "swatch", style: `background: rgb(${colour.map((part) => Math.round(255 * part))})`,
  }), name, " \u2003"));
  fill(byId("fabrics"), {}, [
    html("h3", {}, fabric.name), html("p", {class: "faint"}, facts.filter(Boolean).join(" · ")),
    html("p", {}, names),
    html("div", {class: "grid"},
      lawChart("Tension", "N/m", "strain (%)", 100, laws.tension),
      lawChart("Bending moment", "N·m/m", "curvature (1/cm)", 0.01, laws.bending),
      lawChart("Shear force", "N/m", "angle (degrees)", 180 / Math.PI, laws.shear))]);
}

function fabricsShow() {
  const distinct = new Map();
  report.cloths.forEach(({name, fabric}, k) => {
    const {laws, colour} = data.cloths[k], key = JSON.stringify([fabric, laws]);
    if (!distinct.has(key)) distinct.set(key, {fabric, laws, pieces: []});
    distinct.get(key).pieces.push({name, colour});
  });
  distinct.forEach(fabricShow);
}

/** @param {Fit} fit */
function fitShow({ease_mean: mean, ease_max: loosest, pressure_max: pressure, hem}) {
  /** @type {string[]} */
  const sources = JSON.parse(byId("fit-pictures").textContent);
  const figures = ["From behind", "Ease", "Pressure", "The flat pieces"].map((caption, k) =>
    html("figure", {class: k < 3 ? "card" : "card wide"}, html("figcaption", {}, caption),
      html("img", {src: sources[k], alt: caption})));
  /** @param {number} metres */
  const cm = (metres) => `${number(100 * metres)} cm`;
  fill(byId("fit"), {}, [
    html("h2", {}, "The fit, at the end"),
    html("div", {class: "grid"}, figures.slice(0, 3), html("div", {class: "card"}, table([
      ["Mean ease", cm(mean)], ["Largest ease", cm(loosest)],
      ["Largest pressure", `${number(pressure / 1000)} kPa`],
      ["Height of the hem", cm(hem.height)], ["Its lowest", cm(hem.lowest)],
      ["Its highest", cm(hem.highest)], ["Its length", cm(hem.length)],
      ["Its folds", count(hem.folds)]]))),
    figures[3]]);
}

// A setting is "dotted.key=value". Each section, cloth and obstacle has a card, and a list one row.
function sceneShow() {
  const cards = new Map([["general", new Map()]]), order = new Intl.Collator("en", {numeric: true});
  const settings = data.settings.map((line) => line.split(/=(.*)/s));
  for (const [key, value = ""] of settings.sort((a, b) => order.compare(a[0], b[0]))) {
    const [, card = "general", rest] =
      key.replace(/\.\d+$/, "").match(/^(?:((?:cloths|obstacles)\.\d+|\w+)\.)?(.*)$/s) ?? [];
    const rows = cards.get(card) ?? new Map();
    cards.set(card, rows);
    const text = /^#[0-9a-f]{16}$/.test(value) ? `checksum ${value.slice(1)}` : value;
    rows.set(rest, rows.has(rest) ? `${rows.get(rest)}, ${text}` : text);
  }
  fill(byId("scene"), {}, [...cards].map(([name, rows], k) =>
    html("details", {class: "card", ...(k < 9 && rows.size <= 12 ? {open: ""} : {})},
      html("summary", {}, rows.has("name") ? `${name}: ${rows.get("name")}` : name),
      table([...rows]))));
}

headingShow();
byId("player").hidden = report.frames.length === 0;
if (report.frames.length > 0) playerStart(chartsShow());
if (report.fit) fitShow(report.fit);
fabricsShow();
sceneShow();
