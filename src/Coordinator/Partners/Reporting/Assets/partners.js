// The report of gxe and hubs. A scan is one trait against one partner: an entry of summary.json, with its view.
const SUMMARY = DATA.summary;
const isHubs = SUMMARY.command === "hubs";
const scans = SUMMARY.traits.map((trait, index) => ({ ...trait, ...DATA.views[index], index }));
const KICKER = `Spa3G ${SUMMARY.program_version} · each gene against ${isHubs ? "a polygenic score" : "an exposure"}`;

const effectOf = (row) => ({ size: row.effect, error: row.effect_se });
const hasCases = (scan) => scan.cases !== null;
const lociOf = (scan) => scan.loci.map((locus) => ({ ...locus, scan }));
const supportedLoci = (scan) => d3.sum(scan.loci, (locus) => locus.verdict === "supported");
const supportedTile = (n) => [count(n), n === 1 ? "supported locus" : "supported loci"];
const placeOf = ({ chr, start, end }) => (start === null ? (chr ?? "") : `${chr}:${count(start)}–${count(end)}`);

const scanColumn = (scanOf) => ({
  title: "trait",
  text: (row) => scanOf(row).title,
  render: (cell, row) =>
    cell
      .append("a")
      .attr("href", `#trait-${scanOf(row).index + 1}`)
      .text(scanOf(row).title),
});

function addLoci(loci, withScan) {
  if (!loci.length) return;
  addTable(main, {
    id: "loci",
    title: "Loci",
    rows: loci,
    columns: [
      withScan && scanColumn((locus) => locus.scan),
      numberColumn("locus", (locus) => locus.locus, count),
      textColumn("gene", (locus) => locus.gene, "The best gene among those with the locus's best verdict"),
      numberColumn("hits", (locus) => locus.genes, count),
      textColumn("place", placeOf),
      pColumn("p_robust", (locus) => locus.neg_log10_p_robust),
      pColumn("p_adjusted", (locus) => locus.neg_log10_p_adjusted, "Corrected for the genes of this trait and partner"),
      {
        ...textColumn("verdict", (locus) => locus.verdict),
        render: (cell, locus) => verdictBadge(cell.attr("title", locus.meaning), locus.verdict),
      },
      textColumn("reason", (locus) => locus.reason ?? ""),
      textColumn("SNP", (locus) => snpPairText([locus.tag], [locus.allele])),
      textColumn("level", (locus) => locus.level ?? ""),
      effectColumn("effect", effectOf, (locus) => hasCases(locus.scan)),
    ],
    note:
      "An effect is how much that of one allele changes " +
      (isHubs ? "with a standard deviation of the score." : "with one unit, or from the first level to its own.") +
      ` ${SUMMARY.command}.tsv has every gene.`,
  });
}

function addGeneQuantiles(parent, scan) {
  const pointsOf = ({ expected, observed }) => d3.zip(expected, observed);
  const { components, deciding } = scan.figures;
  const score = scoreOf(scan.threshold);
  addQuantilePlot(parent, {
    subject: [scan.title],
    caption:
      "λ belongs to the model-based test of the principal components alone. " +
      "p_robust is corrected for two tests and for a gene's SNPs, so it lies below the diagonal for most genes." +
      (scan.lambda_relatives === null
        ? ""
        : ` The model of the relatives' shared response alone has λ = ${fixed(scan.lambda_relatives, 2)}.`),
    curves: [
      { label: `Components: λ = ${fixed(scan.lambda, 2)}`, points: pointsOf(components), fill: COLOR.grey },
      { label: "p_robust", points: pointsOf(deciding), fill: COLOR.blue },
    ],
    lines: [{ label: `Threshold, ${pText(score)}`, score, dashes: "4 3" }],
    ifEmpty: "No gene could be tested.",
  });
}

function addLevelEffects(parent, scan, locus) {
  const levels = isHubs ? "fifth of the score, in its standard deviations" : `level or fifth of ${scan.partner}`;
  addForestPlot(parent, {
    id: `forest-${locus.locus}`,
    title: `Locus ${locus.locus}, ${locus.gene}: ${locus.verdict}`,
    subject: [scan.name, locus.tag, isHubs ? "score" : scan.partner],
    caption:
      `The effect of ${snpPairText([locus.tag], [locus.allele])} in each ${levels}, after the covariates alone` +
      `${scan.heritability === null ? "" : " and without kinship"}. ${locus.meaning}`,
    lines: locus.levels.map((level) => ({ label: level.level, samples: level.n, effect: effectOf(level) })),
    isLogOdds: hasCases(scan),
    term: "one allele",
  });
}

function showScan(scan) {
  if (scans.length > 1) main.append("p").append("a").attr("href", "#").text("All traits");
  addHeading(KICKER, scan.title, [scan.finding, scan.score ?? ""].join(" "), SUMMARY.warnings);
  addTiles([
    supportedTile(supportedLoci(scan)),
    countTile(scan.n, "sample"),
    hasCases(scan) && countTile(scan.cases, "case"),
    countTile(scan.genes, "gene"),
    [pText(scoreOf(scan.threshold)), "threshold"],
    [fixed(scan.lambda, 2), "inflation (λ)"],
  ]);
  if (scan.figures) {
    const threshold = scoreOf(scan.threshold);
    addManhattanPlot(main, { subject: [scan.title], figures: scan.figures, threshold, loci: scan.loci });
  } else {
    addEmptyCard(main, "not-drawn", "Figures", `To stay small, this file draws ${DATA.mostDrawn} traits.`);
  }

  addLoci(lociOf(scan), false);
  const grid = addRow();
  for (const locus of scan.loci) addLevelEffects(grid, scan, locus);
  if (scan.figures) addGeneQuantiles(grid, scan);
}

function showOverview() {
  const traits = new Set(scans.map((scan) => scan.name)).size;
  const partners = new Set(scans.map((scan) => scan.partner)).size;
  const title = plural(traits, "trait") + (isHubs ? "" : ` by ${plural(partners, "exposure")}`);
  addHeading(KICKER, title, DATA.finding, SUMMARY.warnings);
  addTiles([
    supportedTile(d3.sum(scans, supportedLoci)),
    [fixed(d3.median(scans, (scan) => scan.lambda) ?? null, 2), "median inflation (λ)"],
  ]);
  const loci = d3.sort(
    scans.flatMap(lociOf),
    (locus) => locus.verdict !== "supported",
    (locus) => -locus.neg_log10_p_robust,
  );
  addLoci(loci, true);
  addTable(main, {
    id: "traits",
    title: "Traits",
    rows: scans,
    columns: [
      scanColumn((scan) => scan),
      numberColumn("supported loci", supportedLoci, count),
      numberColumn("loci", (scan) => scan.loci.length, count),
      numberColumn("n", (scan) => scan.n, count),
      numberColumn("λ", (scan) => scan.lambda, d3.format(".2f")),
      numberColumn("score explains", (scan) => scan.score_r2, d3.format(".1%")),
    ],
    note: "Each name leads to its figures. Each line has its own threshold, which does not correct for the others.",
  });
}

function addNextStep() {
  const card = addCard(main, "next", "From a hub to its partners");
  card.append("p").text("This scan pairs each hub with every gene. Its threshold is optimistic in the same samples.");
  card.append("pre").text(DATA.next);
}

showByHash(scans, showScan, showOverview, () => {
  if (DATA.next) addNextStep();
  addMethods();
});
