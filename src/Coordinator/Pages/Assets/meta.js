const MOST_FORESTS = 40;
const signals = DATA.signals;
const pooledColumn = (title, key) =>
  effectColumn(title, (signal) => signal[key].effect, (signal) => signal.isLogOdds, "Weighted by inverse variance");

addHeading(
  `Spa3G ${DATA.version} · meta-analysis`,
  plural(DATA.signalCount, "pooled signal"),
  `${count(DATA.replicatedCount)} replicated. ` +
    "A result that includes the discovery must pass the discovery's own threshold for one SNP pair. " +
    "Publish the effect without the discovery, which was chosen for being large.",
  DATA.warnings,
);
addTable(main, {
  id: "pooled",
  title: "Pooled effects",
  rows: signals,
  columns: [
    ...["trait", "gene1", "gene2"].map((title, place) => textColumn(title, (signal) => signal.names[place])),
    textColumn("outcome", (signal) => signal.outcome),
    textColumn("verdict in the discovery", (signal) => signal.verdicts[0]),
    textColumn("in the others", (signal) => signal.verdicts[1]),
    numberColumn("cohorts", (signal) => signal.all.count, count),
    pooledColumn("effect in all", "all"),
    pColumn("p", (signal) => signal.all.effect.score),
    pColumn("threshold", (signal) => scoreOf(signal.threshold)),
    pColumn("p_heterogeneity", (signal) => signal.all.heterogeneity, "Cochran's test of a difference between cohorts"),
    numberColumn("I²", (signal) => signal.all.i2, d3.format(".0%")),
    pooledColumn("without the discovery", "replications"),
    pColumn("its p", (signal) => signal.replications.effect.score),
  ],
  note:
    "The model has one fixed effect for all cohorts, and every p-value is two-sided. meta.tsv has all the signals" +
    (DATA.signalCount > MOST_FORESTS ? `; the best ${MOST_FORESTS} are drawn.` : "."),
});

// The end of a path tells the cohorts apart; the usual file names do not.
function cohortLabel({ name, isDiscovery }) {
  const folder = name.replace(/[\\/](signals|replication)\.tsv$/, "");
  const letters = [...(isDiscovery && !folder.endsWith("discovery") ? `${folder} (discovery)` : folder)];
  return letters.length > 26 ? `…${letters.slice(-25).join("")}` : letters.join("");
}

const grid = addRow();
signals.slice(0, MOST_FORESTS).forEach((signal, place) => {
  const { all, replications } = signal;
  const lines = signal.cohorts.map((cohort) => ({ ...cohort, label: cohortLabel(cohort) }));
  lines.push({ label: "All cohorts", effect: all.effect, isPooled: true });
  if (signal.includesDiscovery && replications.count)
    lines.push({ label: "Without the discovery", effect: replications.effect, isPooled: true });
  addForestPlot(grid, {
    id: `forest-${place + 1}`,
    title: "Forest plot",
    subject: signal.names,
    caption:
      `${signal.outcome}: ${signal.meaning} The product of the counts of ${signal.snps.join(" and ")}. ` +
      `Heterogeneity: p ${pText(all.heterogeneity)}.`,
    lines,
    isLogOdds: signal.isLogOdds,
  });
});
