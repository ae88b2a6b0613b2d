"use strict";
// Labels reach the page only as text nodes, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const { pairs, variables } = data;
const all = pairs.x.map((_, i) => i);
const byId = (id) => document.getElementById(id);
const nameOf = (side, i) => variables[pairs[side][i]].name;
const whole = (value) => value.toLocaleString("en");
const fixed = (value) => (value === null ? "-" : value.toFixed(3));
const pvalue = (p) => (p >= 0.001 ? p.toFixed(4) : p >= 1e-300 ? p.toExponential(1) : "<1e-300");
const probability = (p) => (p === null ? "-" : p > 0.999 ? ">0.999" : p < 0.001 ? "<0.001" : fixed(p));
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 6)}…${text.slice(-5)}` : text);

function element(tag, attributes, ...children) {
  const drawn = ["svg", "polyline", "text"].includes(tag);
  const made = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function inWords(answer, i) {
  if (answer === "x->y") return `${nameOf("x", i)} → ${nameOf("y", i)}`;
  if (answer === "y->x") return `${nameOf("y", i)} → ${nameOf("x", i)}`;
  return answer ?? "tie";
}

// The matrix

const COLOURS = {
  "from row to column": "#0072b2",
  "from column to row": "#e69f00",
  "wrong model": "#8c8c8c",
  "both possible or undecided": "#cfe3d4",
  "no dependence found, or not tested": "#ffffff",
};
const [CAUSES, CAUSED, NEITHER, OPEN] = Object.values(COLOURS);
const pairAt = new Map();
for (const i of all) {
  pairAt.set(pairs.x[i] * variables.length + pairs.y[i], i);
  pairAt.set(pairs.y[i] * variables.length + pairs.x[i], i);
}
let cell, margin;

function drawMatrix() {
  const count = variables.length, canvas = byId("matrix");
  const room = Math.min(byId("frame").clientWidth, 1000) - 20;
  const fitting = Math.max(1, Math.min(26, Math.floor((room - 130) / count)));
  cell = byId("zoom").checked ? Math.max(fitting, Math.min(14, Math.floor(4000 / count))) : fitting;
  byId("zoom").parentElement.hidden = fitting >= 14;
  margin = 130;
  const size = margin + cell * count + 1, sharpness = size > 1500 ? 1 : 2;
  canvas.width = canvas.height = size * sharpness;
  canvas.style.width = `${size}px`;
  const pen = canvas.getContext("2d");
  pen.scale(sharpness, sharpness);
  const square = (row, column, colour) => {
    const side = cell > 5 ? cell - 1 : cell;
    pen.fillStyle = colour;
    pen.fillRect(margin + column * cell, margin + row * cell, side, side);
  };
  for (const i of all) {
    const answer = pairs[byId("measure").value][i];
    const same = answer === "wrong model" ? NEITHER : OPEN;
    square(pairs.x[i], pairs.y[i], { "x->y": CAUSES, "y->x": CAUSED }[answer] ?? same);
    square(pairs.y[i], pairs.x[i], { "x->y": CAUSED, "y->x": CAUSES }[answer] ?? same);
  }
  pen.strokeStyle = "#bbb";
  pen.strokeRect(margin - 0.5, margin - 0.5, cell * count, cell * count);
  Object.assign(pen, { font: "11px sans-serif", fillStyle: "#1b1b1b", textBaseline: "middle" });
  for (let v = 0; v < count; v += Math.ceil(12 / cell)) {
    const label = shorten(variables[v].name, 22), middle = margin + (v + 0.5) * cell;
    pen.textAlign = "right";
    pen.fillText(label, margin - 5, middle, margin - 8);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.textAlign = "left";
    pen.fillText(label, 5 - margin, middle, margin - 8);
    pen.restore();
  }
}

function pointedPair(event) {
  const [row, column] = [event.offsetY, event.offsetX].map((at) => Math.floor((at - margin) / cell));
  const inside = Math.min(row, column) >= 0 && Math.max(row, column) < variables.length;
  return inside ? pairAt.get(row * variables.length + column) : undefined;
}

function setUpMatrix() {
  const measures = { verdict: "the test's verdict", forced: "the forced direction" };
  if (pairs.prediction) measures.prediction_verdict = "the prediction's verdict";
  if (pairs.probability) measures.posterior_verdict = "the posterior's verdict";
  byId("measure").append(...Object.entries(measures).map(([value, text]) => element("option", { value }, text)));
  for (const [meaning, colour] of Object.entries(COLOURS)) {
    byId("key").append(element("span", {}, element("i", { style: `background:${colour}` }), meaning), " ");
  }
  byId("measure").onchange = byId("zoom").onchange = drawMatrix;
  byId("matrix").onmousemove = (event) => {
    const i = pointedPair(event);
    const words = i === undefined ? "" : `${nameOf("x", i)}, ${nameOf("y", i)}: ${inWords(pairs[byId("measure").value][i], i)}`;
    byId("pointed").textContent = shorten(words, 70);
    event.target.title = words;
    event.target.style.cursor = words ? "pointer" : "";
  };
  byId("matrix").onclick = (event) => pointedPair(event) === undefined || openPair(pointedPair(event));
  drawMatrix();
}

// The list

const PAGE = 50;
const numeric = (title, field, show) => ({ title, key: (i) => pairs[field][i] ?? -1, show: (i) => show(pairs[field][i]) });
const worded = (title, show, key = show) => ({ title, key, show });
const COLUMNS = [
  worded("x", (i) => nameOf("x", i)),
  worded("y", (i) => nameOf("y", i)),
  worded("Verdict", (i) => pairs.verdict[i], (i) => (pairs.verdict[i].includes("->") ? "" : "z") + pairs.verdict[i]),
  worded("Forced", (i) => pairs.forced[i] ?? "tie"),
  ...(pairs.prediction ? [numeric("Prediction of x->y", "prediction", (p) => p.toFixed(2))] : []),
  numeric("n", "n", whole),
  numeric("Cramér's V", "cramers_v", fixed),
  numeric("Adjusted p", "pvalue_adjusted", pvalue),
  numeric("p x->y", "pvalue_xy", pvalue),
  numeric("p y->x", "pvalue_yx", pvalue),
  ...(pairs.probability ? [numeric("P(x->y)", "probability", probability), worded("Posterior", (i) => pairs.posterior_verdict[i] ?? "-")] : []),
];
const list = { order: all.slice(), page: 0 };

function showList() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const matches = list.order.filter((i) => words.every((word) => `${nameOf("x", i)} ${nameOf("y", i)}`.toLowerCase().includes(word)));
  const first = list.page * PAGE, shown = matches.slice(first, first + PAGE);
  byId("pairs").tBodies[0].replaceChildren(...shown.map((i) => {
    const row = element("tr", { tabindex: 0 }, ...COLUMNS.map((column) => element("td", {}, column.show(i))));
    row.onclick = () => openPair(i);
    row.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      openPair(i);
    };
    return row;
  }));
  byId("range").textContent = shown.length ? `${whole(first + 1)} to ${whole(first + shown.length)} of ${whole(matches.length)}` : "No pairs";
  byId("previous").disabled = !list.page;
  byId("next").disabled = first + PAGE >= matches.length;
}

function sortBy(column, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keys = all.map(column.key), collator = new Intl.Collator("en", { numeric: true });
  const compare = typeof keys[0] === "string" ? collator.compare : (a, b) => a - b;
  list.order.sort((a, b) => sign * compare(keys[a], keys[b]));
  turnTo(0);
}

function turnTo(page) {
  list.page = page;
  showList();
}

function setUpList() {
  byId("pairs").tHead.append(element("tr", {}, ...COLUMNS.map((column) => {
    const heading = element("th", {}, element("button", {}, column.title));
    heading.onclick = () => sortBy(column, heading);
    return heading;
  })));
  byId("filter").oninput = () => turnTo(0);
  byId("previous").onclick = () => turnTo(list.page - 1);
  byId("next").onclick = () => turnTo(list.page + 1);
  showList();
}

// One pair

const LINES = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"];
const MOST_LEVELS = 60;
const sum = (values) => values.reduce((a, b) => a + b, 0);

function table(rows) {
  const line = (cells, r) => element("tr", {}, ...cells.map((text, c) => element(r && c ? "td" : "th", {}, text)));
  return element("div", { class: "scroll" }, element("table", {}, ...rows.map(line)));
}

function rowsFigure(counts, cause, effect) {
  const rows = counts
    .map((row, r) => ({ label: cause.levels[r], n: sum(row), cells: effect.cyclic ? row : [...row].sort((a, b) => b - a) }))
    .filter((row) => row.n)
    .sort((a, b) => b.n - a.n);
  const places = rows[0].cells.length, n = sum(rows.map((row) => row.n));
  const top = Math.max(...rows.map((row) => Math.max(...row.cells) / row.n));
  const line = (shares, attributes) => element("polyline", {
    points: shares.map((share, z) => `${35 + (250 * z) / (places - 1)},${190 - (180 * share) / top}`).join(" "),
    fill: "none",
    ...attributes,
  });
  const picture = element("svg", { viewBox: "0 0 420 210", role: "img" },
    element("polyline", { points: "35,10 35,190 285,190", fill: "none", stroke: "#888" }),
    element("text", { x: 2, y: 14 }, top.toFixed(2)), element("text", { x: 22, y: 193 }, "0"),
    element("text", { x: 32, y: 205 }, "1"), element("text", { x: 280, y: 205 }, String(places)));
  for (const [r, row] of [...rows.slice(0, MOST_LEVELS).entries()].reverse()) {
    const colour = LINES[r] ?? "#ccc";
    picture.append(line(row.cells.map((count) => count / row.n), { stroke: colour, "stroke-width": 0.7 + 2 * Math.sqrt(row.n / rows[0].n) }));
    if (LINES[r]) picture.append(element("text", { x: 295, y: 18 + 15 * r, fill: colour }, `${shorten(row.label, 13)} (${whole(row.n)})`));
  }
  if (!effect.cyclic) {
    const gamma = rows[0].cells.map((_, z) => sum(rows.map((row) => row.cells[z])) / n);
    picture.append(line(gamma, { stroke: "#000", "stroke-width": 2, "stroke-dasharray": "5 3" }));
  }
  const caption = effect.cyclic
    ? "around the cycle. If this direction fits, the lines are shifts of one another."
    : "largest first. If this direction fits, the thick lines follow the dashed one.";
  return element("figure", {}, element("b", {}, `${cause.name} → ${effect.name}`), picture,
    element("figcaption", {}, `Shares of ${effect.name} at each level of ${cause.name}, ${caption}`));
}

function pairTests(i) {
  const tests = { xy: inWords("x->y", i), yx: inWords("y->x", i), independence: "independence" };
  return table([
    ["Hypothesis", "G²", "df", "p-value", `At α = ${data.alpha}`, "Divergence"],
    ...Object.entries(tests).map(([test, title]) => {
      const p = pairs[`pvalue_${test}`][i];
      const outcome = p < data.alpha ? "rejected" : pairs[`dof_${test}`][i] ? "not rejected" : "not tested";
      // Within strata, the p-value of independence combines two tests, so it is not that of G².
      const figures = test === "independence" && data.strata
        ? ["", ""] : [fixed(pairs[`statistic_${test}`][i]), whole(pairs[`dof_${test}`][i])];
      return [title, ...figures, pvalue(p), outcome, pairs[`divergence_${test}`]?.[i]?.toPrecision(3) ?? ""];
    }),
  ]);
}

function pairCounts(i) {
  const counts = data.counts[i], [x, y] = [variables[pairs.x[i]], variables[pairs.y[i]]];
  if (x.numeric || y.numeric || data.given) return [element("p", {}, "The result for this pair alone has a plot.")];
  if (!counts) return [element("p", {}, "To keep this page small, it holds the tables of only the strongest pairs.")];
  const transposed = counts[0].map((_, c) => counts.map((row) => row[c]));
  const rows = counts.slice(0, MOST_LEVELS).map((row, r) => [x.levels[r], ...row.slice(0, MOST_LEVELS).map(whole)]);
  const cut = Math.max(x.levels.length, y.levels.length) > MOST_LEVELS;
  return [
    rowsFigure(counts, x, y), rowsFigure(transposed, y, x),
    table([[`${x.name} \\ ${y.name}`, ...y.levels.slice(0, MOST_LEVELS)], ...rows]),
    cut ? `Only ${MOST_LEVELS} levels of each are shown.` : "",
  ];
}

function predictionSentence(i) {
  const direction = pairs.prediction[i] < 0.5 ? "y->x" : "x->y";
  const chance = Math.min(Math.max(pairs.prediction[i], 1 - pairs.prediction[i]), 0.99).toFixed(2);
  const lead = pairs.prediction_verdict[i] === "undecided" ? "The prediction is undecided" : "The prediction";
  const sentence = `${lead}: if one causes the other, ${inWords(direction, i)} has probability ${chance}.`;
  if (!pairs.prediction_names) return sentence;
  const alone = (column) => (direction === "x->y" ? column[i] : 1 - column[i]).toFixed(2);
  return `${sentence} The counts alone give ${alone(pairs.prediction_counts)}. The columns' names, ` +
    `which are no evidence from the data, give ${alone(pairs.prediction_names)}.`;
}

function openPair(i) {
  const mixed = variables[pairs.x[i]].numeric || variables[pairs.y[i]].numeric;
  const sentence = (mixed ? data.mixed : data.sentences)[pairs.verdict[i]].replace(/\{([xy])\}/g, (_, side) => `"${nameOf(side, i)}"`);
  const facts = [
    `If forced to choose: ${inWords(pairs.forced[i], i)}.`,
    `${whole(pairs.n[i])} rows used, ${whole(pairs.n_dropped[i])} dropped for a missing value.`,
    pairs.probability ? `Probability of ${inWords("x->y", i)}: ${probability(pairs.probability[i])}.` : "",
    pairs.sparse[i] ? "The table is sparse, so χ² p-values are unreliable." : "",
    pairs.note[i],
  ];
  byId("pair").lastChild.replaceChildren(
    element("h2", {}, `${nameOf("x", i)} and ${nameOf("y", i)}`),
    pairs.prediction ? element("p", { class: "prediction" }, predictionSentence(i)) : "",
    element("p", { class: "verdict" }, sentence),
    element("p", {}, facts.join(" ")),
    pairTests(i),
    ...pairCounts(i),
  );
  byId("pair").showModal();
}

setUpMatrix();
setUpList();
