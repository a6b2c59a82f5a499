// A forest plot. A line is { label, samples?, effect, isPooled? }, and an effect is { size, error }.
function addForestPlot(parent, { id, title, subject, caption, lines, isLogOdds, term = "the product" }) {
  const [width, left, right, top, step] = [570, 200, 410, 26, 24];
  const bottom = top + step * lines.length;
  const svg = addFigure(parent, { id, title, subject, caption, width, height: bottom + 44 });
  const known = lines.filter((line) => line.effect.size !== null);
  const reach = d3.extent([0, ...known.flatMap((line) => intervalOf(line.effect))]);
  const x = d3.scaleLinear(reach, [left + 8, right - 8]).nice();
  const ticks = d3.axisBottom(x).ticks(4);
  addAxis(svg, isLogOdds ? ticks.tickFormat((size) => d3.format(".2~g")(Math.exp(size))) : ticks, 0, bottom);
  const axisTitle = `${isLogOdds ? "Odds ratio" : "Effect"} of ${term}`;
  addLabel(svg, `${axisTitle}, with its 95% interval`, (left + right) / 2, bottom + 36);
  addLine(svg, x(0), top, x(0), bottom, COLOR.muted).attr("stroke-dasharray", "4 3");
  addLabel(svg, "n", left - 6, top - 8, "end").attr("fill", COLOR.muted);

  const smallestError = d3.min(known, (line) => (line.isPooled ? null : line.effect.error));
  lines.forEach(({ label, samples, effect, isPooled }, place) => {
    const y = top + step * (place + 0.5);
    const group = svg.append("g").attr("font-weight", isPooled ? "bold" : null);
    addLabel(group, shorten(label, isPooled ? 32 : 26), 4, y + 4, "start");
    addLabel(group, samples ? count(samples) : "", left - 6, y + 4, "end");
    addLabel(group, effectText(effect, isLogOdds), width - 4, y + 4, "end");
    if (effect.size === null) return;
    const [low, middle, high] = d3.sort([...intervalOf(effect), effect.size]).map(x);
    if (isPooled) {
      group.append("path").attr("d", `M${low},${y}L${middle},${y - 7}L${high},${y}L${middle},${y + 7}Z`);
      return;
    }

    // A square's area is its line's weight.
    const half = Math.max(1.5, (5 * smallestError) / effect.error);
    addLine(group, low, y, high, y, COLOR.blue).attr("stroke-width", 1.5);
    const square = group.append("rect").attr("fill", COLOR.blue);
    square.attr("x", middle - half).attr("y", y - half).attr("width", 2 * half).attr("height", 2 * half);
  });
}
