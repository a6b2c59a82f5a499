const geneColumns = (side) => [
  textColumn(`gene${side}`, (pair) => pair[`gene${side}`].name),
  hasPositions && textColumn(`chr${side}`, (pair) => pair[`gene${side}`].chromosome ?? "NA"),
];

const levelColumn = {
  title: "interaction",
  hint: `Alpha over ${DATA.corrected} is the top level. Suggestive: alpha over the followed-up pairs. Nominal: alpha.`,
  value: (pair) => pair.level,
  text: (pair) => LEVELS[pair.level],
  render: (cell, pair) =>
    cell
      .append("span")
      .attr("class", `level ${pair.level === 0 ? "significant" : LEVELS[pair.level]}`)
      .text(LEVELS[pair.level]),
};

const signalColumn = numberColumn("signal", (pair) => pair.signal, String, "Locus pairs of one signal share it");
const locusPairColumn = numberColumn("locus pair", (pair) => pair.locusPair, String);
const linkageColumn = numberColumn(
  "max r²",
  (pair) => pair.maxR2,
  d3.format(".2f"),
  "Linked genes can mimic an interaction",
);

const varianceColumn = numberColumn(
  "variance",
  (pair) => pair.r2,
  d3.format(".1%"),
  "The share that the interaction explains",
);
const carrierText = (pair) => ({ snps: "one SNP pair", axes: "all components" })[pair.carriedBy] ?? "NA";

function testColumns(inFull) {
  const column = (name, hint) => pColumn(name, (pair) => pair.scores[name], hint);
  return [
    column("p_adjusted", `p_robust, adjusted for ${DATA.corrected}: the number to publish, beside ${DATA.alpha}`),
    isOmnibus && textColumn("carried by", carrierText, "The test that gives p_robust"),
    column("p_overall", "Both main effects and the interaction; exact"),
    (inFull || DATA.deciding === "p_overall_paper") && column("p_overall_paper", "As published"),
    column("p_interaction", "The interaction alone; exact"),
    inFull && column("p_interaction_paper", "As published"),
    (inFull || (isRobust && !isOmnibus)) && column("p_model", "The interaction, under the model's variance"),
    column("p_robust", "The larger of p_model and the p-value under the variance that the residuals show"),
    inFull && column("p_axes", "All products of the genes' principal components"),
    inFull && column("p_snps", "The best SNP pair, corrected for the number of such pairs"),
    inFull && column("p_rank", "The interaction on another scale: that of ranks, unless the trait is tied"),
    column("p_permutation", `${DATA.permuted}, adjusted by permutations under the null of ${DATA.permutationNull}`),
    inFull && varianceColumn,
  ];
}

const snpsText = ({ effect }) => (effect ? snpPairText(effect.snps, effect.alleles) : "NA");
const sizeColumn = effectColumn(
  "effect",
  (pair) => pair.effect,
  (pair) => pair.effect?.isLogOdds,
  "Of the product of the two allele counts, with its standard error; or the odds ratio, with its 95% interval",
);

// The plot takes the place of the last one, under its table.
function openPlot(pair, tableId) {
  const { cells, snps, alleles, isLogOdds } = pair.effect;
  const holder = main.select(`#${tableId} + .plot-holder`);
  main.selectAll(".plot-holder").text("");
  addMeansPlot(holder, {
    id: "genotype-means",
    title: isLogOdds ? "Share of cases by genotype" : "Trait means by genotype",
    subject: [pair.trait.name, pair.gene1.name, pair.gene2.name],
    cells,
    snps,
    alleles,
    axisTitle: isLogOdds ? "Share of cases" : `Mean ${shorten(pair.trait.name, 50)}`,
    lead:
      `The best SNP pair of locus pair ${pair.locusPair}, whose verdict is ${pair.verdict}: ` +
      `${snpsText(pair)}, ${effectText(pair.effect, isLogOdds)}.`,
  });
  holder.node().scrollIntoView({ block: "nearest" });
}

// False if no row has a plot.
const plotColumn = (rows, tableId) =>
  rows.some((pair) => pair.effect?.cells) && {
    title: "by genotype",
    isAction: true,
    text: () => "",
    render: (cell, pair) =>
      pair.effect?.cells &&
      cell
        .append("button")
        .text("Plot")
        .on("click", () => openPlot(pair, tableId)),
  };

function locusColumn(side) {
  const gene = (pair) => pair[`gene${side}`];
  const text = (pair) => {
    const { genes: size, start, end } = pair.loci[side - 1];
    const [scale, unit, digits] = end < 2e6 ? [1e3, "kb", 0] : [1e6, "Mb", 2];
    const range = end > 0 ? ` ${(start / scale).toFixed(digits)}–${(end / scale).toFixed(digits)} ${unit}` : "";
    return (
      (gene(pair).chromosome === null ? "" : `chr ${chromosomeLabel(gene(pair).chromosome)}${range}, `) +
      plural(size, "gene")
    );
  };
  return { title: `locus ${side}`, text, value: (pair) => gene(pair).rank };
}

const shownOf = (shown, all, file) =>
  shown < all ? `The best ${count(shown)} of ${count(all)} are listed here; ${file} has them all. ` : "";

function addLocusTable(trait) {
  const rows = trait.locusPairs;
  addTable(main, {
    id: "loci",
    title: "Locus pairs",
    rows,
    columns: [
      locusPairColumn,
      signalColumn,
      verdictColumn,
      reasonColumn(rows),
      geneColumns(1)[0],
      locusColumn(1),
      geneColumns(2)[0],
      locusColumn(2),
      numberColumn("hits", (pair) => pair.hits, count),
      ...testColumns(false),
      !isRobust && levelColumn,
      sizeColumn,
      plotColumn(rows, "loci"),
    ],
    note:
      `${shownOf(rows.length, trait.locusPairCount, "loci.tsv")}` +
      `Neighbouring genes repeat one interaction, so hits are grouped by linkage (r² ≥ ${DATA.leastR2}). ` +
      "Each line gives the group's best supported pair, or else its best.",
  });
  main.append("div").attr("class", "plot-holder");
}

function addHitTable(trait, rows) {
  const cut = trait.followsThresholds ? "their threshold" : pText(scoreOf(trait.followUpP));
  addTable(main, {
    id: "hits",
    title: "Hits",
    rows,
    columns: [
      ...geneColumns(1),
      ...geneColumns(2),
      ...testColumns(true),
      verdictColumn,
      reasonColumn(rows),
      !isRobust && levelColumn,
      linkageColumn,
      rows.some((pair) => pair.sharedSnps > 0) && numberColumn("shared SNPs", (pair) => pair.sharedSnps, count),
      locusPairColumn,
      rows.some((pair) => pair.status !== "ok") && textColumn("status", (pair) => pair.status),
    ],
    note:
      `${shownOf(rows.length, trait.followedUp, "hits.tsv")}` +
      `Hits are the pairs with ${DATA.deciding} ≤ ${cut}. ` +
      "Only a supported hit is a finding.",
  });
}

function addBestKeptTable(trait) {
  addTable(main, {
    id: "best-pairs",
    title: "Best pairs",
    rows: trait.bestKept,
    columns: [...geneColumns(1), ...geneColumns(2), ...testColumns(true), linkageColumn],
    note: "None of these was followed up. spa3g export prints every kept pair.",
  });
}
