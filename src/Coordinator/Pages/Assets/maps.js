// The genome-by-genome maps. Both axes run over the genes in genome order, in BINS cells.
const MAP = { width: 570, height: 668, left: 58, side: 492, profileTop: 18, profileBottom: 88, top: 96 };
const MOST_CIRCLES = 2500;
const MOST_GENES_NAMED = 12;
const MOST_SIGNALS_LABELLED = 20;
const MOST_SIGNALS_NAMED = 6;
const centreOf = (gene) => ((binOf(gene) + 0.5) * MAP.side) / BINS;

// Labels the genome along one side of a plot. put(text, position) places one label.
function labelGenome(side, put, upright) {
  const named = genes.length <= MOST_GENES_NAMED;
  const stretches = named
    ? genes.map((gene) => ({ label: gene.name, start: gene.rank, end: gene.rank + 1 }))
    : hasPositions
      ? chromosomes
      : [];
  let free = -Infinity;
  for (const { label, start, end } of stretches) {
    const text = shorten(label, 6);
    const middle = (side * (binOfRank(start) + binOfRank(end))) / 2 / BINS;
    const half = upright ? 5.5 : 3.2 * text.length + 2;
    if (middle - half >= free) {
      put(text, middle)
        .attr("font-size", text.length > 4 ? 9 : 11)
        .attr("fill", COLOR.muted);
      free = middle + half;
    }
  }

  return named ? "Gene" : hasPositions ? "Chromosome" : "Genes, in the order of their SNPs";
}

// Where a chromosome starts, as a share of the axis. Those too close to tell apart are left out.
const chromosomeStarts = () =>
  chromosomes
    .slice(1)
    .filter(({ start, end }) => end - start >= genes.length / 250)
    .map(({ start }) => binOfRank(start) / BINS);

// Blue below the significance threshold, and warm from it on.
function scoreColors(least, threshold, most) {
  const below = d3.scaleLinear([least, threshold], ["#cfdef1", "#5f8fc9"]);
  const above = d3
    .scaleLinear([threshold, (threshold + most) / 2, most], ["#f9a63a", "#d9381e", "#5c0a2e"])
    .clamp(true);
  return (score) => (score < threshold ? below(score) : above(score));
}

function addMap(parent, { id, title, caption, cells, least, threshold, column, draw, trait }) {
  const { left, side, top } = MAP;
  const svg = addFigure(parent, { id, title, subject: [trait.name], caption, width: MAP.width, height: MAP.height });
  const most = Math.max(
    d3.max(cells, (cell) => cell.score),
    threshold + 1,
  );
  const floor = Math.min(least, threshold - 1);
  const color = scoreColors(floor, threshold, most);
  // A pair with lead genes is warm from its own, looser threshold on.
  const cellColor = (cell) =>
    color(cell.score >= thresholdOf(trait, cell) ? Math.max(cell.score, threshold) : cell.score);
  const plot = svg.append("g").attr("transform", `translate(${left},${top})`);
  const marks = plot.append("g");
  for (const share of chromosomeStarts()) {
    addLine(plot, share * side, 0, share * side, side, COLOR.muted)
      .attr("stroke-opacity", 0.28)
      .attr("stroke-width", 0.7);
    addLine(plot, 0, (1 - share) * side, side, (1 - share) * side, COLOR.muted)
      .attr("stroke-opacity", 0.28)
      .attr("stroke-width", 0.7);
  }

  draw(marks, cells, cellColor, most);
  labelSignals(plot, trait.signals);
  plot.append("rect").attr("width", side).attr("height", side).attr("fill", "none").attr("stroke", COLOR.muted);
  const axisTitle = labelGenome(side, (text, at) => addLabel(plot, text, at, side + 14), false);
  labelGenome(side, (text, at) => addLabel(plot, text, -5, side - at + 4, "end"), true);
  addLabel(plot, axisTitle, side / 2, side + 31);
  addUprightLabel(svg, axisTitle, 12, top + side / 2);
  addProfile(svg, cells, cellColor, trait.thresholdLines, most);
  addColorKey(svg, color, floor, threshold, most, column);
  withTooltip(
    plot.append("rect").attr("width", side).attr("height", side).attr("fill", "white").attr("fill-opacity", 0),
    describeCell(cells, column),
  );
}

// Above the diagonal, a ring around each of the first signals. A label that would cover another is left out.
function labelSignals(plot, signals) {
  const taken = [];
  for (const signal of signals.slice(0, MOST_SIGNALS_LABELLED)) {
    const [low, high] = d3.sort([signal.gene1, signal.gene2], (gene) => gene.rank);
    const [x, y] = [centreOf(low), MAP.side - centreOf(high)];
    const names = `${signal.signal}: ${shorten(low.name, 12)} × ${shorten(high.name, 12)}`;
    const text = signals.length > MOST_SIGNALS_NAMED ? `${signal.signal}` : names;
    const width = 6.5 * text.length;
    const start = x + 14 + width > MAP.side ? x - 14 - width : x + 14;
    const baseline = Math.min(MAP.side - 4, Math.max(12, y + 4));
    const group = plot.append("g").attr("class", "signal");
    group.append("circle").attr("cx", x).attr("cy", y).attr("r", 11).attr("fill", "none").attr("stroke", COLOR.ink);
    const covers = (other) =>
      Math.abs(other.baseline - baseline) < 12 && other.start < start + width && start < other.end;
    if (taken.some(covers)) continue;
    taken.push({ start, end: start + width, baseline });
    addLabel(group, text, start, baseline, "start")
      .attr("font-weight", "bold")
      .attr("stroke", "white")
      .attr("stroke-width", 3)
      .attr("paint-order", "stroke");
  }
}

// The best pair within a few pixels of the pointer.
function describeCell(cells, column) {
  const byPlace = new Map(cells.map((cell) => [binOf(cell.gene1) * BINS + binOf(cell.gene2), cell]));
  const reach = Math.floor((4 * BINS) / MAP.side);
  const offsets = d3.range(-reach, reach + 1);
  return (_, event) => {
    const [x, y] = d3.pointer(event);
    const [across, up] = [x, MAP.side - y].map((at) => Math.floor((at * BINS) / MAP.side));
    const near = d3
      .cross(offsets, offsets, (i, j) => [across + i, up + j])
      .filter((bins) => d3.min(bins) >= 0 && d3.max(bins) < BINS);
    const best = d3.greatest(
      near.map((bins) => byPlace.get(d3.min(bins) * BINS + d3.max(bins))).filter(Boolean),
      (cell) => cell.score,
    );
    return best && `${placedName(best.gene1)} × ${placedName(best.gene2)}\n${column} ${pText(best.score)}`;
  };
}

// Above the map: the best pair of each column, and the significance thresholds.
function addProfile(svg, cells, color, lines, most) {
  const { left, side, profileTop, profileBottom } = MAP;
  const best = new Map();
  for (const cell of d3.sort(cells, ({ score }) => score)) {
    best.set(binOf(cell.gene1), cell).set(binOf(cell.gene2), cell);
  }
  const y = d3.scaleLinear([0, most], [profileBottom, profileTop]);
  const width = side / BINS;
  svg
    .append("g")
    .attr("shape-rendering", "crispEdges")
    .selectAll()
    .data(best)
    .join("rect")
    .attr("x", ([bin]) => left + bin * width)
    .attr("width", width)
    .attr("y", ([, cell]) => y(cell.score))
    .attr("height", ([, cell]) => profileBottom - y(cell.score))
    .attr("fill", ([, cell]) => color(cell));
  addAxis(svg, d3.axisLeft(y).ticks(3), left, 0);
  lines.forEach(({ label, score, dashes }, place) => {
    const at = left + side - 166 * (lines.length - place);
    addLine(svg, left, y(score), left + side, y(score), COLOR.ink).attr("stroke-dasharray", dashes);
    addLine(svg, at, 7, at + 22, 7, COLOR.ink).attr("stroke-dasharray", dashes);
    addLabel(svg, label, at + 28, 11, "start");
  });
  addUprightLabel(svg, "Best −log₁₀ p", 12, (profileTop + profileBottom) / 2);
}

function addColorKey(svg, color, least, threshold, most, column) {
  const [left, width, top, steps] = [MAP.left + 190, 240, MAP.height - 34, 120];
  const x = d3.scaleLinear([least, most], [left, left + width]);
  svg
    .append("g")
    .attr("shape-rendering", "crispEdges")
    .selectAll()
    .data(d3.range(left, left + width, width / steps))
    .join("rect")
    .attr("x", (at) => at)
    .attr("y", top)
    .attr("width", width / steps)
    .attr("height", 10)
    .attr("fill", (at) => color(x.invert(at)));
  addAxis(svg, d3.axisBottom(x).ticks(5).tickSize(3), 0, top + 10)
    .select(".domain")
    .remove();
  addLine(svg, x(threshold), top - 3, x(threshold), top + 10, COLOR.ink);
  addLabel(svg, `−log₁₀ ${column}`, left - 10, top + 9, "end");
}

// One picture rather than tens of thousands of rectangles, at several pixels a cell for viewers that blur.
function drawCells(marks, cells, color) {
  const zoom = Math.ceil(1200 / BINS);
  const canvas = Object.assign(document.createElement("canvas"), { width: zoom * BINS, height: zoom * BINS });
  const context = canvas.getContext("2d");

  // In a nearly empty map, a lone cell of a pixel or two would be overlooked.
  const size = cells.length < BINS ** 2 / 100 ? Math.max(zoom, 10) : zoom;
  const fill = (across, up) =>
    context.fillRect(zoom * (across + 0.5) - size / 2, zoom * (BINS - up - 0.5) - size / 2, size, size);
  for (const cell of d3.sort(cells, ({ score }) => score)) {
    context.fillStyle = color(cell);
    fill(binOf(cell.gene1), binOf(cell.gene2));
    fill(binOf(cell.gene2), binOf(cell.gene1));
  }

  marks.append("image").attr("width", MAP.side).attr("height", MAP.side).attr("xlink:href", canvas.toDataURL());
}

function drawCircles(marks, cells, color, most) {
  const radius = d3.scaleLinear([0, most], [1, 9]);
  const strongestLast = d3.sort(cells, (cell) => cell.score).slice(-MOST_CIRCLES);
  marks
    .raise()
    .selectAll()
    .data(strongestLast.flatMap((cell) => [cell, { ...cell, gene1: cell.gene2, gene2: cell.gene1 }]))
    .join("circle")
    .attr("cx", (cell) => centreOf(cell.gene1))
    .attr("cy", (cell) => MAP.side - centreOf(cell.gene2))
    .attr("r", (cell) => radius(cell.score))
    .attr("fill", color)
    .attr("stroke", (cell) => d3.color(color(cell)).darker(1.1))
    .attr("stroke-width", 0.6);
}

function addOverallMap(parent, trait, cells) {
  const [id, title] = ["overall-map", isRobust ? "Model test" : "Overall test"];
  if (!cells.length)
    return addEmptyCard(
      parent,
      id,
      title,
      `No pair has p ≤ ${pText(scoreOf(trait.keepP))}, so there is nothing to map.`,
    );
  const cut =
    trait.keepP < 1
      ? ` Pairs with ${DATA.kept} above ${pText(scoreOf(trait.keepP))} are blank.`
      : "";
  addMap(parent, {
    id,
    title,
    cells,
    trait,
    threshold: trait.threshold,
    draw: drawCells,
    least: Math.floor(d3.min(cells, (cell) => cell.score)),
    column: DATA.mapped,
    caption:
      `Each cell shows its best pair; warm colours pass ${THRESHOLD_NAME}. ` +
      (isRobust
        ? "A band across the map points to outliers that carry a rare genotype."
        : "A band across the map is one locus's main effect.") +
      (trait.signals.length ? " Rings mark the signals." : "") +
      cut,
  });
}

function addInteractionMap(parent, trait, cells) {
  const [id, title] = ["interaction-map", isRobust ? "Robust test" : "Interaction test"];
  const testsAllKept = isRobust || DATA.deciding === "p_interaction";
  const tested = testsAllKept ? "kept" : "followed-up";
  const advice = testsAllKept
    ? ""
    : " The overall test misses interactions without main effects; --screen omnibus finds them.";
  if (!cells.length)
    return addEmptyCard(parent, id, title, `No ${tested} pair has an interaction with p ≤ ${DATA.alpha}.${advice}`);
  addMap(parent, {
    id,
    title,
    cells,
    trait,
    threshold: trait.threshold,
    draw: drawCircles,
    least: 0,
    column: DATA.interaction,
    caption:
      `The ${tested} pairs with ${DATA.interaction} ≤ ${DATA.alpha}: the best of each cell` +
      `${cells.length > MOST_CIRCLES ? `, for the ${count(MOST_CIRCLES)} strongest cells` : ""}. ` +
      `Larger is stronger; warm colours pass ${THRESHOLD_NAME}, whatever their verdict.` +
      (trait.signals.length ? " Rings mark the signals." : ""),
  });
}
