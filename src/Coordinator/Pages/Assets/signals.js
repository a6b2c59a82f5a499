// The independent signals, and the search for a gene among the traits' loci.
const traitColumn = (traitOf) => ({
  title: "trait",
  text: (row) => traitOf(row).name,
  render: (cell, row) =>
    cell
      .append("a")
      .attr("href", `#trait-${traitOf(row).index + 1}`)
      .text(traitOf(row).name),
});
const placedColumn = (side) => textColumn(`gene${side}`, (pair) => placedName(pair[`gene${side}`]));

function addSignalTable(rows, all, withTraits) {
  addTable(main, {
    id: "signals",
    title: "Signals",
    rows,
    columns: [
      withTraits && traitColumn((signal) => signal.trait),
      signalColumn,
      verdictColumn,
      reasonColumn(rows),
      placedColumn(1),
      placedColumn(2),
      pColumn("p_adjusted", (signal) => signal.adjusted, `${DATA.interaction}, adjusted for ${DATA.corrected}`),
      DATA.traitCount > 1 &&
        textColumn(
          "survives traits",
          (signal) => (signal.survivesTraits ? "yes" : "no"),
          `Whether p_adjusted is at most ${DATA.alpha} over the ${count(DATA.traitCount)} traits`,
        ),
      textColumn("SNP pair", snpsText, "With the counted alleles"),
      rows.some((signal) => signal.doubleCarriers !== null) &&
        numberColumn(
          "double carriers",
          (signal) => signal.doubleCarriers,
          count,
          "The samples that carry both, on whom the evidence rests",
        ),
      sizeColumn,
      varianceColumn,
      numberColumn("hits", (signal) => signal.hits, count, "The gene pairs that show it"),
      !withTraits && plotColumn(rows, "signals"),
    ],
    note:
      shownOf(rows.length, all, "signals.tsv") +
      "Each line is an independent interaction, with its best gene pair. Only a supported one is a finding about " +
      `its two genes; publish its p_adjusted, which is significant at ${DATA.alpha} or below. ` +
      "One with the verdict scale holds for the trait as measured. " +
      "Effects and shares of variance are inflated, since these pairs were selected as the best; " +
      "spa3g replicate estimates them in another cohort.",
  });
  main.append("div").attr("class", "plot-holder");
}

const liesIn = (gene, { index, start, end }) =>
  gene === index || (end > 0 && gene.chromosome === index.chromosome && start <= gene.start && gene.start <= end);

// The locus pairs that the page holds, each once.
const pairsOf = (trait) => [
  ...new Map([...trait.signals, ...trait.locusPairs].map((pair) => [pair.locusPair, pair])).values(),
];

function addGeneSearch(searched) {
  const card = addCard(main, "gene-search", "Find a gene");
  const pairs = searched.flatMap(pairsOf);
  const input = card.select("header").append("input");
  const answer = card.append("p").attr("class", "note");
  const holder = card.append("div");
  input
    .attr("type", "search")
    .attr("placeholder", "A gene's name")
    .attr("aria-label", "Find a gene")
    .on("input", (event) => search(event.target.value.trim().toLowerCase()));
  search("");

  function search(text) {
    const exact = genes.filter((gene) => gene.name.toLowerCase() === text);
    const begun = genes.filter((gene) => text && gene.name.toLowerCase().startsWith(text));
    const windows = genes.filter((gene) => gene.inside.some((name) => name.toLowerCase() === text));
    const [gene, ...others] = exact.length ? exact : windows.length ? windows.slice(0, 1) : begun;
    const sought = exact.length || !windows.length ? [gene] : windows;
    holder.text("");
    if (!gene) return answer.text(text ? "No tested gene has this name." : "See the locus pairs that hold a gene.");
    if (others.length) return answer.text(`${count(begun.length)} genes start so, such as ${gene.name}.`);
    const holds = (pair) =>
      sought.some((unit) => pair.gene1 === unit || pair.gene2 === unit || pair.loci.some((one) => liesIn(unit, one)));
    const rows = d3.sort(pairs.filter(holds), (pair) => -pair.leading);
    answer.text(
      `${placedName(gene)} lies in ${plural(rows.length, "locus pair")} of this page. genes.tsv has all of its hits.`,
    );
    if (!rows.length) return;
    const columns = [traitColumn((pair) => pair.trait), signalColumn, verdictColumn, placedColumn(1), placedColumn(2)];
    columns.push(pColumn(DATA.leading, (pair) => pair.leading), sizeColumn);
    addTable(holder, { id: "gene-loci", title: `Locus pairs that hold ${gene.name}`, rows, columns });
  }
}
