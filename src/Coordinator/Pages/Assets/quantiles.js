// Two curves that are never joined: the kept pairs at their ranks among all pairs, and the sample that gives λ.
function addQuantilePlot(parent, trait, { quantiles, sampled }) {
  const [id, title] = ["qq-plot", "QQ plot"];
  const points = [...quantiles, ...sampled];
  if (!points.length) return addEmptyCard(parent, id, title, "No pair could be tested.");
  const [width, height, left, right, top, bottom] = [570, 600, 58, 550, 70, 552];
  const sampledTest = isOmnibus ? "components' test" : DATA.deciding;
  const svg = addFigure(parent, {
    id,
    title,
    subject: [trait.name],
    width,
    height,
    caption:
      `The kept pairs have ${DATA.deciding} at their ranks among all pairs. λ belongs to a seeded sample of pairs` +
      (isOmnibus ? ", which has the test of the principal components alone. " : ". ") +
      "Pairs share genes, so one true main effect lifts a long stretch of the curve.",
  });
  const x = d3.scaleLinear([0, d3.max(points, ([expected]) => expected) * 1.04], [left, right]);
  const highest = d3.max(points, ([, observed]) => observed);
  const y = d3.scaleLinear([0, Math.max(highest, trait.threshold, x.domain()[1]) * 1.06], [bottom, top]);
  for (const tick of y.ticks(6)) addLine(svg, left, y(tick), right, y(tick), COLOR.faint);
  addAxis(svg, d3.axisBottom(x).ticks(6), 0, bottom);
  addAxis(svg, d3.axisLeft(y).ticks(6), left, 0);
  addLabel(svg, "Expected −log₁₀ p", (left + right) / 2, bottom + 36);
  addUprightLabel(svg, "Observed −log₁₀ p", 12, (top + bottom) / 2);
  addLine(svg, left, bottom, right, y(x.domain()[1]), COLOR.muted);

  const curves = [
    { label: `Sample, ${sampledTest}: λ = ${fixed(trait.lambda, 2)}`, curve: sampled, fill: "#9aa3ad" },
    { label: `Kept pairs, ${DATA.deciding}`, curve: quantiles, fill: COLOR.blue },
  ].filter(({ curve }) => curve.length);
  curves.forEach(({ label, curve, fill }, place) => {
    const group = svg.append("g").attr("fill", fill);
    group
      .selectAll()
      .data(curve)
      .join("circle")
      .attr("cx", ([expected]) => x(expected))
      .attr("cy", ([, observed]) => y(observed))
      .attr("r", 2.4);
    group.append("rect").attr("x", left).attr("y", 8 + 15 * place).attr("width", 8).attr("height", 8);
    addLabel(svg, label, left + 14, 16 + 15 * place, "start");
  });

  const lines = [...trait.thresholdLines];
  if (trait.permutationP > 0) {
    const score = scoreOf(trait.permutationP);
    lines.push({ label: `Permutations, ${pText(score)}`, score, dashes: "1 3" });
  }
  lines.forEach(({ label, score, dashes }, place) => {
    const [across, down] = [right - 166, 12 + 15 * place];
    addLine(svg, left, y(score), right, y(score), COLOR.ink).attr("stroke-dasharray", dashes);
    addLine(svg, across, down, across + 22, down, COLOR.ink).attr("stroke-dasharray", dashes);
    addLabel(svg, label, across + 28, down + 4, "start");
  });
}
