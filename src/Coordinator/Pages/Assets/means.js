// The plot of a trait by two SNPs' genotypes. A cell is { first, second, samples, mean, error }.
const GENOTYPE_COLORS = ["#3d6fa8", "#e8792b", "#8c1d40"];
const copiesOf = (snp, allele) =>
  `${shorten(snp, 28)}, copies of ${allele ? shorten(allele, 10) : "the counted allele"}`;

function addMeansPlot(parent, { id, title, subject, cells, snps, alleles, axisTitle, lead }) {
  if (!cells.length) return addEmptyCard(parent, id, title, `No cell has ${DATA.fewestShown} samples with both calls.`);
  const [width, height, left, right, top, bottom] = [570, 480, 66, 550, 52, 432];
  const caption =
    `${lead} Bars are one standard error: a long one points to an outlier. The numbers count samples, ` +
    `and cells of fewer than ${DATA.fewestShown} are hidden. Lines that are not parallel show interaction. ` +
    "Nothing is adjusted for covariates or kinship.";
  const svg = addFigure(parent, { id, title, subject, width, height, caption });
  const levels = (key) => d3.sort(new Set(cells.map((cell) => cell[key])));
  const x = d3.scalePoint(levels("first"), [left, right]).padding(0.5);
  const reach = d3.extent(cells.flatMap(({ mean, error }) => [mean - 1.2 * error, mean + 1.2 * error]));
  const y = d3.scaleLinear(reach, [bottom - 18, top + 10]).nice();
  for (const tick of y.ticks(6)) addLine(svg, left, y(tick), right, y(tick), COLOR.faint);
  addAxis(svg, d3.axisBottom(x), 0, bottom);
  addAxis(svg, d3.axisLeft(y).ticks(6, "~g"), left, 0);
  addLabel(svg, copiesOf(snps[0], alleles[0]), (left + right) / 2, bottom + 36);
  addUprightLabel(svg, axisTitle, 12, (top + bottom) / 2);
  addLabel(svg, `${copiesOf(snps[1], alleles[1])}:`, right - 170, 24, "end");

  levels("second").forEach((genotype, place, all) => {
    const color = GENOTYPE_COLORS[genotype];
    const line = cells.filter((cell) => cell.second === genotype);
    // Lines that were moved apart could cross where the means do not, so only the counts are.
    const at = (cell) => x(cell.first);
    const shift = 40 * (place - (all.length - 1) / 2);
    const addDot = (cx, cy) => svg.append("circle").attr("cx", cx).attr("cy", cy).attr("r", 5).attr("fill", color);
    svg
      .append("path")
      .attr("d", d3.line(at, (cell) => y(cell.mean))(line))
      .attr("fill", "none")
      .attr("stroke", color)
      .attr("stroke-width", 2);
    for (const cell of line) {
      const bar = addLine(svg, at(cell), y(cell.mean - cell.error), at(cell), y(cell.mean + cell.error), color);
      bar.attr("stroke-width", 1.5);
      addDot(at(cell), y(cell.mean)).attr("stroke", "white");
      addLabel(svg, cell.samples, at(cell) + shift, bottom - 3)
        .attr("fill", color)
        .attr("font-size", 10);
    }

    addDot(right - 150 + 50 * place, 20);
    addLabel(svg, genotype, right - 140 + 50 * place, 24, "start");
  });
}
