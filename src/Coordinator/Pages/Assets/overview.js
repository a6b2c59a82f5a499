// The first view of a run with several traits.
const CHART = { width: 570, height: 280, left: 58, right: 550, top: 14, bottom: 236 };

// Bars are { from, to, size }, with from and to in pixels.
function drawBars(svg, bars, title) {
  const y = d3.scaleLinear([0, d3.max(bars, (bar) => bar.size)], [CHART.bottom, CHART.top]).nice();
  addAxis(svg, d3.axisLeft(y).tickValues(y.ticks(5).filter(Number.isInteger)).tickFormat(count), CHART.left, 0);
  addUprightLabel(svg, title, 12, (CHART.top + CHART.bottom) / 2);
  addLine(svg, CHART.left, CHART.bottom, CHART.right, CHART.bottom, COLOR.muted);
  return svg
    .append("g")
    .attr("fill", COLOR.blue)
    .selectAll()
    .data(bars)
    .join("rect")
    .attr("x", (bar) => bar.from)
    .attr("width", (bar) => Math.max(1, bar.to - bar.from - 0.5))
    .attr("y", (bar) => y(bar.size))
    .attr("height", (bar) => CHART.bottom - y(bar.size));
}

function addHotSpots(parent) {
  const [id, title] = ["hot-spots", "Hot spots"];
  const members = traits
    .filter((trait) => trait.significant > 0 && trait.top)
    .flatMap((trait) => [
      [trait, trait.top.gene1],
      [trait, trait.top.gene2],
    ]);
  if (!members.length) return addEmptyCard(parent, id, title, "No trait has a pair that passes its threshold.");
  const svg = addFigure(parent, {
    id,
    title,
    subject: [`${count(traits.length)} traits`],
    ...CHART,
    caption: "Where the genes of each trait's top pair lie, for the traits with a pair that passes its threshold.",
  });
  const side = CHART.right - CHART.left;
  const at = (share) => CHART.left + share * side;
  for (const share of chromosomeStarts()) addLine(svg, at(share), CHART.top, at(share), CHART.bottom, COLOR.faint);
  const bars = d3
    .groups(members, ([, gene]) => binOf(gene))
    .map(([bin, found]) => ({
      from: at(bin / BINS),
      to: at((bin + 1) / BINS),
      size: new Set(found.map(([trait]) => trait)).size,
      gene: d3.mode(found, ([, gene]) => gene.rank),
    }));
  drawBars(svg, bars, "Traits").call(
    withTooltip,
    (bar) => `${plural(bar.size, "trait")} near ${placedName(genes[bar.gene])}`,
  );
  addLabel(
    svg,
    labelGenome(side, (text, x) => addLabel(svg, text, CHART.left + x, CHART.bottom + 14), false),
    at(0.5),
    CHART.bottom + 34,
  );
}

function addInflations(parent) {
  const [id, title] = ["inflations", "Inflation"];
  const lambdas = traits.map((trait) => trait.lambda).filter((lambda) => lambda !== null);
  if (!lambdas.length) return addEmptyCard(parent, id, title, "Too few pairs were tested to estimate it.");
  const svg = addFigure(parent, {
    id,
    title,
    subject: [`${count(traits.length)} traits`],
    ...CHART,
    caption: `Each trait's λ for ${DATA.deciding}. Without genetic effects or relatedness it lies near 1.`,
  });
  const x = d3.scaleLinear([0, Math.max(2, d3.max(lambdas) * 1.01)], [CHART.left, CHART.right]).nice();
  const bins = d3
    .bin()
    .domain(x.domain())
    .thresholds(x.ticks(50))(lambdas)
    .filter((bin) => bin.length);
  drawBars(
    svg,
    bins.map((bin) => ({ from: x(bin.x0), to: x(bin.x1), size: bin.length })),
    "Traits",
  );
  addAxis(svg, d3.axisBottom(x), 0, CHART.bottom);
  addLine(svg, x(1), CHART.top, x(1), CHART.bottom, COLOR.ink).attr("stroke-dasharray", "4 3");
  addLabel(svg, "λ", (CHART.left + CHART.right) / 2, CHART.bottom + 34);
}

function addTraitTable(ranked) {
  const top = (key) => (trait) => trait.top?.scores[key] ?? null;
  const shownFirst = isOmnibus ? DATA.leading : DATA.mapped;
  addTable(main, {
    id: "traits",
    title: "Traits",
    rows: ranked,
    keywords: (trait) => pairsOf(trait).flatMap((pair) => [pair.gene1.name, pair.gene2.name]),
    columns: [
      traitColumn((trait) => trait),
      numberColumn("supported signals", (trait) => trait.supportedSignals, count),
      traits.some((trait) => trait.scaleSignals) &&
        numberColumn("scale signals", (trait) => trait.scaleSignals, count, "They hold for the trait as measured"),
      numberColumn("n", (trait) => trait.samples, count),
      numberColumn("λ", (trait) => trait.lambda, d3.format(".2f")),
      numberColumn(
        "significant",
        (trait) => trait.significant,
        count,
        `Pairs whose ${DATA.deciding} passes its threshold`,
      ),
      numberColumn("locus pairs", (trait) => trait.locusPairCount, count),

      textColumn("top pair", (trait) =>
        trait.top ? `${placedName(trait.top.gene1)} × ${placedName(trait.top.gene2)}` : "",
      ),
      ...[shownFirst, DATA.interaction].map((name) => pColumn(name, top(name))),
      textColumn("verdict", (trait) => trait.top?.verdict ?? ""),
      traits.some((trait) => !trait.figures) && textColumn("figures", (trait) => (trait.figures ? "drawn" : "")),
    ],
    note:
      "Each name leads to its trait. " +
      "Each trait has its own threshold, which does not correct for the number of traits.",
  });
}

function showOverview() {
  const ranked = d3.sort(
    traits,
    (trait) => !trait.verdicts.supported,
    (trait) => -(trait.locusPairs[0]?.leading ?? 0),
    (trait) => -(trait.top?.deciding ?? 0),
  );
  const found = d3.sum(traits, (trait) => trait.significant > 0);
  const best = ranked[0].locusPairs[0];
  const verdicts = Object.fromEntries(
    PAST_THRESHOLD.map((verdict) => [verdict, d3.sum(traits, (trait) => trait.verdicts[verdict])]),
  );
  const total = (key) => d3.sum(traits, (trait) => trait[key]);
  const withSignals = d3.sum(traits, (trait) => trait.supportedSignals > 0);
  const supported = verdicts.supported
    ? `${plural(total("supportedSignals"), "supported signal")}, in ${plural(withSignals, "trait")}; ` +
      `${count(total("survivingSignals"))} of them ${total("survivingSignals") === 1 ? "survives" : "survive"} ` +
      `a correction for the ${count(DATA.traitCount)} traits. ` +
      `The strongest is ${pairName(best)} for ${ranked[0].name}, at ${DATA.leading} = ${pText(best.leading)}.`
    : "No interaction is supported.";
  const finding =
    `${supported}${scaleSentence(total("scaleSignals"))}${unsupportedSentence(verdicts)} ` +
    `${found ? count(found) : "None"} of ${count(traits.length)} traits ${found > 1 ? "have" : "has"} ` +
    `a gene pair that passes ${DATA.threshold} of the ${DATA.test}.`;
  addHeading(KICKER, `${count(traits.length)} traits`, findingUnlessUntested(traits, finding), DATA.warnings);
  addTiles([
    countTile(total("supportedSignals"), "supported signal"),
    scaleTile(total("scaleSignals")),
    [count(d3.max(traits, (trait) => trait.samples)), "samples"],
    [count(genes.length), "genes"],
    [count(d3.sum(traits, (trait) => trait.pairs)), "tests"],
    countTile(
      d3.sum(traits, (trait) => trait.followedUp),
      "hit",
    ),

    [fixed(d3.median(traits, (trait) => trait.lambda) ?? null, 2), "median inflation (λ)"],
  ]);
  const signals = d3.sort(
    traits.flatMap((trait) => trait.signals),
    (signal) => !isSupported(signal),
    (signal) => signal.verdict !== "scale",
    (signal) => -signal.adjusted,
  );
  const findings = groupByLoci(signals.filter(isSupported));
  if (findings.some((group) => group.length > 1)) addFindingTable(findings);
  if (signals.length) addSignalTable(signals, total("signalCount"), true);
  addGeneSearch(traits);
  const hitsByReason = Object.fromEntries(
    REASONS.map(({ name }) => [name, d3.sum(traits, (trait) => trait.hitsByReason[name])]),
  );
  addVerdicts(verdicts, hitsByReason, isRobust ? "Each trait's page names its background genes." : null);
  addPower(DATA.power);
  addTraitTable(ranked);
  const row = addRow();
  addHotSpots(row);
  addInflations(row);
}
