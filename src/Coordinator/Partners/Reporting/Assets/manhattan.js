// Each gene's p-value along the genome. Genes are evenly spaced, and a place counts them from the first.
const HIT_COLORS = { supported: "#8c1d40", other: "#d9822b" };
const MOST_LABELLED = 12;

function addManhattanPlot(parent, { subject, figures, threshold, loci }) {
  const [width, height, left, right, top, bottom] = [1160, 340, 58, 1140, 22, 296];
  const svg = addFigure(parent, {
    id: "manhattan",
    title: "Manhattan plot",
    subject,
    width,
    height,
    caption:
      "Each gene's p_robust, and the significance threshold. Supported genes are dark red, and other hits orange. " +
      "A fragile hit may lie below the threshold, which only its p_model passes.",
  });
  const ends = d3.cumsum(figures.chromosomes, (chromosome) => chromosome.genes);
  const x = d3.scaleLinear([-0.5, ends.at(-1) - 0.5], [left + 4, right]);
  const highest = d3.max([threshold, ...figures.scores, ...figures.hits.map((hit) => hit.score)]);
  const y = d3.scaleLinear([0, highest * 1.06], [bottom, top]);
  addAxis(svg, d3.axisLeft(y).ticks(6), left, 0);
  addUprightLabel(svg, "−log₁₀ p", 12, (top + bottom) / 2);
  addLine(svg, left, bottom, right, bottom, COLOR.muted);
  addLine(svg, left, y(threshold), right, y(threshold), COLOR.ink).attr("stroke-dasharray", "4 3");

  const hasPositions = figures.chromosomes.some((chromosome) => chromosome.name);
  addLabel(svg, hasPositions ? "Chromosome" : "Genes, in the order of their SNPs", (left + right) / 2, bottom + 34);
  const addName = spacedLabeller(svg);
  figures.chromosomes.forEach(({ name, genes }, place) =>
    addName(shorten(name, 6), x(ends[place] - (genes + 1) / 2), bottom + 15)?.attr("fill", COLOR.muted),
  );

  const addPoints = (points, radius, fill) =>
    svg
      .append("g")
      .selectAll()
      .data(points)
      .join("circle")
      .attr("cx", (point) => x(point.place).toFixed(1))
      .attr("cy", (point) => y(point.score).toFixed(1))
      .attr("r", radius)
      .attr("fill", fill);
  const others = figures.places.map((place, point) => ({ place, score: figures.scores[point] }));
  addPoints(others, 2.2, ({ place }) => (d3.bisectRight(ends, place) % 2 ? COLOR.grey : COLOR.blue));
  addPoints(figures.hits, 3.2, (hit) => HIT_COLORS[hit.verdict] ?? HIT_COLORS.other).call(
    withTooltip,
    (hit) => `${hit.gene}: ${pText(hit.score)}, ${hit.verdict}`,
  );

  for (const locus of loci.slice(0, MOST_LABELLED)) {
    const hit = figures.hits.find(({ gene }) => gene === locus.gene);
    const text = shorten(hit.gene, 24);
    const middle = Math.min(Math.max(x(hit.place), left + 3.2 * text.length), width - 3.2 * text.length);
    addName(text, middle, y(hit.score) - 7);
  }
}

// Gives a function that adds a label, unless it would cover an earlier one.
function spacedLabeller(svg) {
  const taken = [];
  return (text, x, y) => {
    const half = 3.2 * text.length + 2;
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 12)) return null;
    taken.push({ x, y, half });
    return addLabel(svg, text, x, y);
  };
}
