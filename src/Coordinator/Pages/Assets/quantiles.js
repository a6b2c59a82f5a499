function addQuantilePlot(parent, trait, points) {
  const [id, title] = ["qq-plot", "QQ plot"];
  if (!points.length) return addEmptyCard(parent, id, title, "No pair could be tested.");
  const [width, height, left, right, top, bottom] = [570, 600, 58, 550, 30, 552];
  const svg = addFigure(parent, {
    id,
    title,
    subject: [trait.name],
    width,
    height,
    caption:
      "Kept pairs have their ranks among all pairs; a seeded sample of pairs gives the rest of the curve, and λ. " +
      (isOmnibus ? "The sample has the test of the principal components alone. " : "") +
      "Pairs share genes, so one true main effect lifts a long stretch of the curve.",
  });
  const x = d3.scaleLinear([0, d3.max(points, ([expected]) => expected) * 1.04], [left, right]);
  const y = d3.scaleLinear(
    [
      0,
      Math.max(
        d3.max(points, ([, observed]) => observed),
        trait.threshold,
        x.domain()[1],
      ) * 1.06,
    ],
    [bottom, top],
  );
  for (const tick of y.ticks(6)) addLine(svg, left, y(tick), right, y(tick), COLOR.faint);
  addAxis(svg, d3.axisBottom(x).ticks(6), 0, bottom);
  addAxis(svg, d3.axisLeft(y).ticks(6), left, 0);
  addLabel(svg, "Expected −log₁₀ p", (left + right) / 2, bottom + 36);
  addUprightLabel(svg, `Observed −log₁₀ ${DATA.deciding}`, 12, (top + bottom) / 2);
  addLine(svg, left, bottom, right, y(x.domain()[1]), COLOR.muted);
  svg
    .append("g")
    .selectAll()
    .data(points)
    .join("circle")
    .attr("cx", ([expected]) => x(expected))
    .attr("cy", ([, observed]) => y(observed))
    .attr("r", 2.4)
    .attr("fill", ([, observed]) => (observed >= trait.threshold ? "#d9381e" : COLOR.blue));

  const key = [[`${THRESHOLD_LABEL}, ${pText(trait.threshold)}`, trait.threshold, "4 3"]];
  if (trait.permutationP > 0)
    key.push([`Permutations, ${pText(scoreOf(trait.permutationP))}`, scoreOf(trait.permutationP), "1 3"]);
  addLabel(svg, `λ = ${fixed(trait.lambda, 2)}`, left, 16, "start")
    .attr("font-size", 15)
    .attr("font-weight", "bold");
  key.forEach(([label, score, dashes], place) => {
    const at = right - 138 - 170 * place;
    addLine(svg, left, y(score), right, y(score), COLOR.ink).attr("stroke-dasharray", dashes);
    addLine(svg, at, 12, at + 22, 12, COLOR.ink).attr("stroke-dasharray", dashes);
    addLabel(svg, label, at + 28, 16, "start");
  });
}
