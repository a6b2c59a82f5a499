// The interaction network, with its genes on a ring in genome order, where no two labels can overlap.
const RING = { width: 570, height: 600, centre: 285, radius: 176, band: 13, mostGenes: 96, mostEdges: 400 };
const EDGE_KINDS = [
  ["supported", "#8c1d40"],
  ["not supported", "#e8792b"],
  ["not significant", "#8fa6c2"],
];
const kindOf = (edge) => (isSupported(edge) ? 0 : PAST_THE_LINE.includes(edge.verdict) ? 1 : 2);
const CHROMOSOME_COLORS = [...d3.schemeObservable10, ...d3.schemeDark2, ...d3.schemeTableau10];

// The strongest interactions whose genes fit on the ring.
function chooseEdges(hits) {
  const edges = [];
  const members = new Set();
  for (const hit of hits) {
    const newcomers = [hit.gene1, hit.gene2].filter((gene) => !members.has(gene));
    if (hit.level > NOMINAL || edges.length === RING.mostEdges || members.size + newcomers.length > RING.mostGenes)
      break;
    newcomers.forEach((gene) => members.add(gene));
    edges.push(hit);
  }

  return { edges, members: d3.sort(members, (gene) => gene.rank) };
}

// Each gene's angle, with a gap between chromosomes.
function placeOnRing(members) {
  const groups = d3.groups(members, (gene) => gene.chromosome);
  const gap = Math.min(0.5, 12 / groups.length);
  const step = (2 * Math.PI) / (members.length + gap * groups.length);
  const angles = new Map();
  let slot = gap / 2;
  const arcs = groups.map(([chromosome, group], index) => {
    const startAngle = slot * step;
    group.forEach((gene) => angles.set(gene, (slot++ + 0.5) * step));
    const arc = {
      chromosome,
      startAngle,
      endAngle: slot * step,
      color: CHROMOSOME_COLORS[index % CHROMOSOME_COLORS.length],
    };
    slot += gap;
    return arc;
  });
  return { angles, arcs };
}

function addNetwork(parent, trait, { hits, geneScores }) {
  const [id, title] = ["network", "Interaction network"];
  const { edges, members } = chooseEdges(hits);
  if (!edges.length)
    return addEmptyCard(parent, id, title, `No followed-up pair has an interaction with p ≤ ${DATA.alpha}.`);
  const all = trait.genomeWide + trait.suggestive + trait.nominal;
  const mainEffectScore = scoreOf(DATA.alpha / trait.geneCount);
  const svg = addFigure(parent, {
    id,
    title,
    width: RING.width,
    height: RING.height,
    caption:
      (edges.length < all
        ? `Supported ones first, the strongest ${count(edges.length)} of ${count(all)} interactions`
        : `The ${plural(all, "interaction")}`) +
      ` with p ≤ ${DATA.alpha}; ` +
      `thicker is stronger. ${hasPositions ? "Genes are coloured by chromosome. " : ""}` +
      `A gene has a main effect if its own test gives p ≤ ${pText(mainEffectScore)}.`,
  });
  const ring = svg.append("g").attr("transform", `translate(${RING.centre},${RING.centre})`);
  const { angles, arcs } = placeOnRing(members);
  const lines = drawEdges(ring, edges, angles);
  drawChromosomeBand(ring, arcs);

  const colors = new Map(arcs.map((arc) => [arc.chromosome, arc.color]));
  const nodes = ring
    .append("g")
    .selectAll()
    .data(members)
    .join("g")
    .attr("transform", (gene) => `rotate(${(angles.get(gene) * 180) / Math.PI - 90})`);
  nodes
    .append("circle")
    .attr("cx", RING.radius)
    .attr("r", members.length > 40 ? 4 : 6)
    .attr("stroke-width", 1.5)
    .attr("stroke", (gene) => colors.get(gene.chromosome))
    .attr("fill", (gene) => (geneScores.get(gene) >= mainEffectScore ? colors.get(gene.chromosome) : "white"));
  const flipped = (gene) => angles.get(gene) > Math.PI;
  nodes
    .append("text")
    .attr("transform", (gene) => `translate(${RING.radius + RING.band + 14},0)${flipped(gene) ? " rotate(180)" : ""}`)
    .attr("text-anchor", (gene) => (flipped(gene) ? "end" : "start"))
    .attr("dy", "0.35em")
    .attr("font-size", 10)
    .text((gene) => shorten(gene.name, 11));
  nodes
    .call(withTooltip, (gene) => `${placedName(gene)}\nown test: p ${pText(geneScores.get(gene))}`)
    .on("pointerenter", (_, gene) =>
      lines.attr("opacity", (edge) => (edge.gene1 === gene || edge.gene2 === gene ? 1 : 0.08)),
    )
    .on("pointerleave", () => lines.attr("opacity", null));
  addNetworkKey(svg);
}

function drawEdges(ring, edges, angles) {
  const width = d3.scaleLinear(
    [
      scoreOf(DATA.alpha),
      Math.max(
        d3.max(edges, (edge) => edge.interaction),
        6,
      ),
    ],
    [1, 4.5],
  );
  const path = ({ gene1, gene2 }) => {
    const [a, b] = [gene1, gene2].map((gene) => d3.pointRadial(angles.get(gene), RING.radius));
    return `M${a}Q${0.15 * (a[0] + b[0])},${0.15 * (a[1] + b[1])} ${b}`;
  };
  return ring
    .append("g")
    .attr("fill", "none")
    .selectAll()
    .data(d3.reverse(edges))
    .join("path")
    .attr("d", path)
    .attr("stroke", (edge) => EDGE_KINDS[kindOf(edge)][1])
    .attr("stroke-width", (edge) => width(edge.interaction))
    .attr("stroke-opacity", (edge) => (isSupported(edge) ? 0.8 : 0.5))
    .call(
      withTooltip,
      (edge) =>
        `${edge.gene1.name} × ${edge.gene2.name}\n${DATA.interaction} ${pText(edge.interaction)}` +
        `\nverdict: ${edge.verdict}`,
    );
}

function drawChromosomeBand(ring, arcs) {
  const shape = d3
    .arc()
    .innerRadius(RING.radius + 9)
    .outerRadius(RING.radius + 9 + RING.band)
    .cornerRadius(2);
  for (const arc of arcs) {
    ring.append("path").attr("d", shape(arc)).attr("fill", arc.color).attr("fill-opacity", 0.45);
    const label = chromosomeLabel(arc.chromosome);
    if (hasPositions && 5 * label.length <= (arc.endAngle - arc.startAngle) * (RING.radius + 15)) {
      const degrees = ((arc.startAngle + arc.endAngle) * 90) / Math.PI;
      addLabel(ring, shorten(label, 8), 0, 3)
        .attr("font-size", 9)
        .attr("font-weight", "bold")
        .attr(
          "transform",
          `translate(${shape.centroid(arc)}) rotate(${degrees > 90 && degrees < 270 ? degrees + 180 : degrees})`,
        );
    }
  }
}

function addNetworkKey(svg) {
  const y = RING.height - 12;
  [
    ["main effect", COLOR.muted, 34],
    ["no main effect", "white", 122],
  ].forEach(([label, fill, x]) => {
    svg
      .append("circle")
      .attr("cx", x)
      .attr("cy", y)
      .attr("r", 4)
      .attr("fill", fill)
      .attr("stroke", COLOR.muted)
      .attr("stroke-width", 1.5);
    addLabel(svg, label, x + 9, y + 4, "start");
  });
  [232, 332, 452].forEach((x, level) => {
    addLine(svg, x, y, x + 20, y, EDGE_KINDS[level][1]).attr("stroke-width", 4 - 1.2 * level);
    addLabel(svg, EDGE_KINDS[level][0], x + 26, y + 4, "start");
  });
}
