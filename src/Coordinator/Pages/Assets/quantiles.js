// A QQ plot. A curve is { label, points, fill }, and its points are [expected, observed] as -log10 p.
// A line is { label, score, dashes }.
function addQuantilePlot(parent, { subject, caption, curves, lines, ifEmpty }) {
  const [id, title] = ["qq-plot", "QQ plot"];
  const all = curves.flatMap((curve) => curve.points);
  if (!all.length) return addEmptyCard(parent, id, title, ifEmpty);
  const [width, height, left, right, top, bottom] = [570, 600, 58, 550, 70, 552];
  const svg = addFigure(parent, { id, title, subject, width, height, caption });
  const x = d3.scaleLinear([0, d3.max(all, ([expected]) => expected) * 1.04], [left, right]);
  const highest = d3.max([...all.map(([, observed]) => observed), ...lines.map((line) => line.score)]);
  const y = d3.scaleLinear([0, Math.max(highest, x.domain()[1]) * 1.06], [bottom, top]);
  for (const tick of y.ticks(6)) addLine(svg, left, y(tick), right, y(tick), COLOR.faint);
  addAxis(svg, d3.axisBottom(x).ticks(6), 0, bottom);
  addAxis(svg, d3.axisLeft(y).ticks(6), left, 0);
  addLabel(svg, "Expected −log₁₀ p", (left + right) / 2, bottom + 36);
  addUprightLabel(svg, "Observed −log₁₀ p", 12, (top + bottom) / 2);
  addLine(svg, left, bottom, right, y(x.domain()[1]), COLOR.muted);

  const drawn = curves.filter(({ points }) => points.length);
  drawn.forEach(({ label, points, fill }, place) => {
    const group = svg.append("g").attr("fill", fill);
    group
      .selectAll()
      .data(points)
      .join("circle")
      .attr("cx", ([expected]) => x(expected))
      .attr("cy", ([, observed]) => y(observed))
      .attr("r", 2.4);
    group.append("rect").attr("x", left).attr("y", 8 + 15 * place).attr("width", 8).attr("height", 8);
    addLabel(svg, label, left + 14, 16 + 15 * place, "start");
  });

  lines.forEach(({ label, score, dashes }, place) => {
    const [across, down] = [right - 166, 12 + 15 * place];
    addLine(svg, left, y(score), right, y(score), COLOR.ink).attr("stroke-dasharray", dashes);
    addLine(svg, across, down, across + 22, down, COLOR.ink).attr("stroke-dasharray", dashes);
    addLabel(svg, label, across + 28, down + 4, "start");
  });
}
