const MOST_FORESTS = 40;
const cohortColumns = (key, title) => [
  effectColumn(`effect in ${title}`, (signal) => signal[key].effect, (signal) => signal[key].isLogOdds),
  textColumn(`verdict in ${title}`, (signal) => signal[key].verdict),
];

addHeading(
  `Spa3G ${DATA.version} · replication`,
  `${count(DATA.replicatedCount)} of ${plural(DATA.signalCount, "signal")} replicated`,
  DATA.threshold === null
    ? "There was no signal to test."
    : `Each effect is for the discovery's alleles, and is held to a one-sided ${pText(scoreOf(DATA.threshold))}.`,
  DATA.warnings,
);
addTable(main, {
  id: "replication",
  title: "Signals",
  rows: DATA.signals,
  columns: [
    ...["trait", "gene1", "gene2"].map((title, place) => textColumn(title, (signal) => signal.names[place])),
    textColumn("outcome", (signal) => signal.outcome),
    ...cohortColumns("discovery", "the discovery"),
    ...cohortColumns("here", "this cohort"),
    pColumn("p_one_sided", (signal) => signal.oneSided),
    pColumn("p_guarded", (signal) => signal.guarded, "Two-sided, with dominance terms and without normal errors"),
    textColumn("note", (signal) => signal.note),
  ],
  note: "replication.tsv has all the signals, with their SNPs.",
});

const grid = addRow();
const isComparable = ({ discovery, here }) => here.effect.size !== null && discovery.isLogOdds === here.isLogOdds;
DATA.signals.slice(0, MOST_FORESTS).forEach((signal, place) => {
  const [id, title] = [`forest-${place + 1}`, `${signal.names.slice(1).join(" × ")}: ${signal.outcome}`];
  const caption = signal.note ? `${signal.meaning} Note: ${signal.note}.` : signal.meaning;
  if (!isComparable(signal)) {
    addEmptyCard(grid, id, title, caption);
    return;
  }

  const lines = [
    { ...signal.discovery, label: "Discovery" },
    { ...signal.here, label: "This cohort" },
  ];
  addForestPlot(grid, { id, title, subject: signal.names, caption, lines, isLogOdds: signal.here.isLogOdds });
});
