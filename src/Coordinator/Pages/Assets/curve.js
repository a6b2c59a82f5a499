// The plot of a trait against its summed main effects. A point is { summed, samples, mean, error, additive, curved }.
function addCurvePlot(parent, { trait, points, hasCases }) {
  const [id, title] = ["curve", "The trait against its summed main effects"];
  if (points.length < 2) return addEmptyCard(parent, id, title, "There are too few samples to draw it.");
  const [width, height, left, right, top, bottom] = [570, 420, 66, 550, 34, 372];
  const caption =
    `Each point is the mean of about ${count(points[0].samples)} samples with similar summed effects of the ` +
    "covariates and the genes, with one standard error. Were the effects additive on this scale, the points would " +
    "follow the dashed line. Where they follow the curve instead, any two genes with large effects seem to interact.";
  const svg = addFigure(parent, { id, title, subject: [trait], width, height, caption });
  const heights = points.flatMap(({ mean, error, additive, curved }) => [mean - error, mean + error, additive, curved]);
  const x = d3.scaleLinear(d3.extent(points, (point) => point.summed), [left + 10, right]).nice();
  const y = d3.scaleLinear(d3.extent(heights), [bottom - 10, top]).nice();
  for (const tick of y.ticks(6)) addLine(svg, left, y(tick), right, y(tick), COLOR.faint);
  addAxis(svg, d3.axisBottom(x).ticks(6, "~g"), 0, bottom);
  addAxis(svg, d3.axisLeft(y).ticks(6, "~g"), left, 0);
  addLabel(svg, `Summed main effects${hasCases ? ", in log odds" : ""}`, (left + right) / 2, bottom + 36);
  addUprightLabel(svg, hasCases ? "Share of cases" : `Mean ${shorten(trait, 50)}`, 12, (top + bottom) / 2);

  const lines = [
    { key: "additive", label: "Additive effects", color: COLOR.muted, dashes: "4 3" },
    { key: "curved", label: "Fitted curve", color: COLOR.red, dashes: null },
  ];
  lines.forEach(({ key, label, color, dashes }, place) => {
    const path = d3.line((point) => x(point.summed), (point) => y(point[key])).curve(d3.curveMonotoneX);
    const style = (line) => line.attr("stroke", color).attr("stroke-width", 2).attr("stroke-dasharray", dashes);
    const at = left + 150 * place;
    svg.append("path").attr("d", path(points)).attr("fill", "none").call(style);
    addLine(svg, at, 12, at + 22, 12, color).call(style);
    addLabel(svg, label, at + 28, 16, "start");
  });
  for (const { summed, mean, error } of points) {
    addLine(svg, x(summed), y(mean - error), x(summed), y(mean + error), COLOR.blue);
    svg.append("circle").attr("cx", x(summed)).attr("cy", y(mean)).attr("r", 3.5).attr("fill", COLOR.blue);
  }
}
