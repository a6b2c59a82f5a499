// The interaction network, with its loci on a ring in genome order, where no two labels can overlap.
const RING = { width: 570, height: 600, centre: 285, radius: 164, band: 13, mostLoci: 96, mostEdges: 400 };
const EDGE_KINDS = [
  ["supported", "#8c1d40"],
  ["not supported", "#e8792b"],
  ["not significant", "#8fa6c2"],
];
const kindOf = (edge) => (isSupported(edge) ? 0 : PAST_THRESHOLD.includes(edge.verdict) ? 1 : 2);
const CHROMOSOME_COLORS = [...d3.schemeObservable10, ...d3.schemeDark2, ...d3.schemeTableau10];

// The strongest locus pairs whose loci fit on the ring. A locus goes by its index gene.
function chooseEdges(locusPairs) {
  const edges = [];
  const loci = new Map();
  for (const pair of locusPairs.filter((pair) => pair.level <= NOMINAL)) {
    const newcomers = pair.loci.filter((locus) => !loci.has(locus.index));
    if (edges.length === RING.mostEdges || loci.size + newcomers.length > RING.mostLoci) break;
    newcomers.forEach((locus) => loci.set(locus.index, locus));
    edges.push({ ...pair, ends: pair.loci.map((locus) => locus.index) });
  }

  return { edges, loci, members: d3.sort(loci.keys(), (gene) => gene.rank) };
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

function addNetwork(parent, trait, { geneScores }) {
  const [id, title] = ["network", "Interaction network"];
  const { edges, loci, members } = chooseEdges(trait.locusPairs);
  const leads = new Set(trait.signals.map((signal) => signal.locusPair));
  for (const edge of edges) edge.isRepeat = edge.signal !== null && !leads.has(edge.locusPair);
  if (!edges.length)
    return addEmptyCard(parent, id, title, `No followed-up pair has an interaction with p ≤ ${DATA.alpha}.`);
  const mainEffectScore = scoreOf(DATA.alpha / trait.geneCount);
  const svg = addFigure(parent, {
    id,
    title,
    width: RING.width,
    height: RING.height,
    subject: [trait.name],
    caption:
      `A line joins the two loci of a locus pair with p ≤ ${DATA.alpha}; thicker is stronger, and a repeat of ` +
      `another signal is dashed. ${plural(edges.length, "line")} ${edges.length === 1 ? "is" : "are"} drawn. ` +
      `A locus has the name of its index gene, and the number of its other genes. ` +
      `It has a main effect if that gene's own test gives p ≤ ${pText(mainEffectScore)}.`,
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
    .text((gene) => shorten(gene.name, 10) + (loci.get(gene).genes > 1 ? ` +${loci.get(gene).genes - 1}` : ""));
  nodes
    .call(withTooltip, (gene) => `${placedName(gene)}\nown test: p ${pText(geneScores.get(gene) ?? null)}`)
    .on("pointerenter", (_, gene) =>
      lines.attr("opacity", (edge) => (edge.ends.includes(gene) ? 1 : 0.08)),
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
  const path = ({ ends }) => {
    const [a, b] = ends.map((gene) => d3.pointRadial(angles.get(gene), RING.radius));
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
    .attr("stroke-width", (edge) => (edge.isRepeat ? 1.2 : width(edge.interaction)))
    .attr("stroke-dasharray", (edge) => (edge.isRepeat ? "5 4" : null))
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
