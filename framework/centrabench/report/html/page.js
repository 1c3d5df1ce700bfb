// Shows the views of the chosen graph and metric. Names only ever go into textContent.

const packed = Uint8Array.from(atob(document.getElementById("payload").textContent), (c) =>
  c.charCodeAt(0),
);
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
const { views, parts, style, top } = await new Response(unpacked).json();

const choices = {
  graph: document.getElementById("graph"),
  metric: document.getElementById("metric"),
};
const TEXT = style.axis.labelFontSize;
const AXIS = 6.5 * TEXT;
const variants = new Map();
const drawn = new Map();

function element(tag, text = "", ...children) {
  const made = document.createElement(tag);
  made.append(text, ...children);
  return made;
}

/** `series`, where it is given, names the only ones to show. */
function sized(view, room, series) {
  const spec = structuredClone(parts[view.spec]);
  const datasets = Object.entries(view.data).map(([name, i]) => [name, structuredClone(parts[i])]);
  spec.datasets = Object.fromEntries(datasets);
  if (series) {
    spec.datasets.rows = spec.datasets.rows.filter((row) => series.includes(row.series));
    for (const channel of spec.layer.flatMap((layer) => Object.values(layer.encoding))) {
      if (channel.legend) channel.legend.values = series;
    }
  }
  spec.config = structuredClone(style);
  const width = view.panels ? room : Math.min(room, view.bands ? 720 : 860);
  const longest = spec.datasets.rows.reduce((most, row) => Math.max(most, row.series.length), 0);
  spec.config.legend.columns = Math.max(Math.floor((width - AXIS) / (TEXT * (longest / 2 + 3))), 1);
  if (view.panels) {
    const rows = Math.ceil(view.panels / Math.max(Math.floor((room - AXIS) / 190), 2));
    spec.columns = Math.ceil(view.panels / rows);
    spec.spec.width = Math.min(Math.floor((room - AXIS) / spec.columns) - 1.8 * TEXT, 300);
    spec.spec.height = Math.max(0.8 * spec.spec.width, 130);
  } else {
    spec.width = width;
    spec.height = view.bands ? Math.max(view.bands * TEXT * 1.7, 70) : Math.min(0.8 * width, 380);
    spec.autosize = { type: "fit-x", contains: "padding" };
  }
  return spec;
}

function topNodes(columns) {
  const table = document.createElement("table");
  const head = table.createTHead().insertRow();
  head.append(element("th", "rank"));
  for (const { name, look } of columns) {
    const cell = head.appendChild(element("th", name.replace(/(?=\[)| (?=\(unm)/g, "\n")));
    if (look !== null) cell.prepend(swatch(look));
  }
  const body = table.createTBody();
  columns[0].nodes.forEach((_, i) => {
    const row = body.insertRow();
    row.append(element("td", i + 1));
    for (const { nodes, ranks } of columns) {
      const cell = row.appendChild(element("td", nodes[i]));
      if (ranks[i] > top) {
        cell.className = "miss";
        cell.append(element("small", ` (${ranks[i].toLocaleString("en")})`));
      }
    }
  });
  return table;
}

function swatch([colour, shape]) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("class", "look");
  svg.setAttribute("viewBox", "-1.2 -1.2 2.4 2.4");
  path.setAttribute("d", shape);
  path.setAttribute("fill", colour);
  svg.append(path);
  return svg;
}

function variantChoice(section, own, view) {
  const select = element("select", "", ...own.map((one) => new Option(one.variant || "all")));
  select.selectedIndex = own.indexOf(view);
  select.addEventListener("change", async () => {
    variants.set(section, own[select.selectedIndex].variant);
    await show();
    document.querySelector(`[data-section="${section}"] select`)?.focus({ preventScroll: true });
  });
  return element("label", "Show", select);
}

async function draw(figure) {
  const { section, series } = figure.dataset;
  const [graph, metric] = [Number(choices.graph.value), Number(choices.metric.value)];
  const own = views.filter(
    (one) => one.section === section && one.cases.includes(graph) && (one.metric ?? metric) === metric,
  );
  const view = own.find((one) => one.variant === variants.get(section)) ?? own[0];
  (figure.closest("[data-optional]") ?? figure).hidden = !view;
  const before = drawn.get(figure);
  const room = Math.max(figure.clientWidth, 280);
  if (!view || (before?.view === view && before.room === room && before.series === series)) return;

  const chart = element("div");
  chart.className = "chart";
  let result;
  if (view.spec === null) {
    chart.append(topNodes(parts[view.data.columns]));
  } else {
    // Drawn aside and then swapped in, so that the page doesn't jump.
    const target = chart.appendChild(element("div"));
    const spec = sized(view, room, series && JSON.parse(series));
    result = await vegaEmbed(target, spec, { actions: false, renderer: "svg" });
    chart.setAttribute("role", "img");
    chart.setAttribute("aria-label", `${view.subject}. ${view.caption}`);
  }
  const single = own.length === 1 && view.variant ? `, ${view.variant}` : "";
  figure.replaceChildren(
    element("h3", view.subject + single),
    own.length > 1 ? variantChoice(section, own, view) : "",
    chart,
    element("figcaption", view.caption),
  );
  before?.result?.finalize();
  drawn.set(figure, { view, room, series, result });
}

/** Keeps the chosen column in sight. That of a cost or an extra figure shows only while chosen. */
function pinMetric() {
  const table = document.querySelector("#comparison [data-graph]:not([hidden]) table");
  if (!table) return;
  const names = [...table.rows[0].cells].map((cell) => cell.textContent.trim());
  const options = new Map([...choices.metric.options].map((o) => [names.lastIndexOf(o.dataset.column), o]));
  for (const cell of table.querySelectorAll("td, thead th")) {
    const option = options.get(cell.cellIndex);
    cell.classList.toggle("pinned", Boolean(option?.selected));
    cell.hidden = Boolean(option && !option.selected && "onDemand" in option.dataset);
  }
}

let queue = Promise.resolve();

function show() {
  document.body.setAttribute("aria-busy", "true");
  const mine = (queue = queue.then(async () => {
    for (const [name, select] of Object.entries(choices)) {
      for (const part of document.querySelectorAll(`[data-${name}]`)) {
        part.hidden = part.dataset[name] !== select.value;
      }
    }
    pinMetric();
    for (const figure of document.querySelectorAll("figure")) {
      await draw(figure).catch((error) => {
        drawn.delete(figure);
        figure.replaceChildren(element("p", `This chart could not be drawn: ${error.message}`));
        console.error(error);
      });
    }
    if (queue === mine) document.body.setAttribute("aria-busy", "false");
  }));
  return mine;
}

for (const select of Object.values(choices)) select.addEventListener("change", show);
for (const event of ["resize", "redraw"]) addEventListener(event, show);
show();
