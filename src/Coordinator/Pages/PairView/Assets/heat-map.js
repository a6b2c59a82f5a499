// Every SNP pair's p-value, along both genes. A cell of a wide gene holds several SNPs, and shows its best pair.
function addHeatMap(parent, subject) {
  const [id, title] = ["snp-map", "SNP pairs along both genes"];
  const [across, up] = DATA.genes.map((gene) => gene.bins);
  const cells = d3
    .cross(across, up, (first, second) => ({ first, second }))
    .map((cell, place) => ({ ...cell, score: DATA.heat[place] }))
    .filter((cell) => cell.score !== null);
  if (!cells.length) return addEmptyCard(parent, id, title, "No SNP pair could be tested.");
  const [width, height, left, right, top, bottom] = [570, 480, 96, 550, 36, 432];
  const isBinned = DATA.genes.some((gene) => gene.bins.length < gene.snps);
  const prefix = isBinned ? "From " : "";
  const caption =
    "Darker is stronger; no p-value is corrected. The SNPs are in the order of the genotype file" +
    (isBinned ? ", and a cell shows the best pair of several." : ".") +
    " A block is a group of linked SNPs, among which the data cannot choose.";
  const svg = addFigure(parent, { id, title, subject, caption, width, height });
  const x = d3.scaleBand(d3.range(across.length), [left, right]);
  const y = d3.scaleBand(d3.range(up.length), [bottom, top]);
  const most = Math.max(3, d3.max(cells, (cell) => cell.score));
  const color = d3.scaleSequential([0, most], d3.interpolateYlOrRd);
  svg
    .append("g")
    .attr("shape-rendering", "crispEdges")
    .selectAll()
    .data(cells)
    .join("rect")
    .attr("x", (cell) => x(across.indexOf(cell.first)))
    .attr("y", (cell) => y(up.indexOf(cell.second)))
    .attr("width", x.bandwidth())
    .attr("height", y.bandwidth())
    .attr("fill", (cell) => color(cell.score))
    .call(withTooltip, ({ first, second, score }) => `${prefix}${first.id} × ${second.id}\np ${pText(score)}`);

  const addTicks = (axis, bins, most) =>
    axis
      .tickValues(d3.range(0, bins.length, Math.ceil(bins.length / most)))
      .tickFormat((bin) => (bins[bin].position > 0 ? count(bins[bin].position) : shorten(bins[bin].id, 11)));
  const axisTitle = (gene) => `SNPs of ${shorten(gene.name, 30)}${gene.bins[0].position > 0 ? ", by position" : ""}`;
  addAxis(svg, addTicks(d3.axisBottom(x), across, 5), 0, bottom);
  addAxis(svg, addTicks(d3.axisLeft(y), up, 10), left, 0);
  addLabel(svg, axisTitle(DATA.genes[0]), (left + right) / 2, bottom + 36);
  addUprightLabel(svg, axisTitle(DATA.genes[1]), 12, (top + bottom) / 2);

  const key = d3.scaleLinear([0, most], [right - 200, right - 8]);
  for (const at of d3.range(right - 200, right - 8, 4)) {
    addLine(svg, at, 8, at + 4.5, 8, color(key.invert(at))).attr("stroke-width", 10);
  }

  addAxis(svg, d3.axisBottom(key).ticks(4).tickSize(3), 0, 13).select(".domain").remove();
  addLabel(svg, "−log₁₀ p", right - 208, 12, "end");
}
