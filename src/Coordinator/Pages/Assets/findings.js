// One interaction that shows in ten traits is one finding, so signals that share both loci are grouped.

const overlap = (one, other) =>
  one.index === other.index ||
  (one.index.chromosome === other.index.chromosome && one.end > 0 && one.start <= other.end && other.start <= one.end);

const shareLoci = ({ loci: [first, second] }, { loci: [third, fourth] }) =>
  (overlap(first, third) && overlap(second, fourth)) || (overlap(first, fourth) && overlap(second, third));

// Each signal joins the best one that it shares both loci with. A group is a list of signals, best first.
function groupByLoci(bestFirst) {
  const groups = [];
  for (const signal of bestFirst) {
    const group = groups.find(([best]) => shareLoci(best, signal));
    if (group) group.push(signal);
    else groups.push([signal]);
  }
  return groups;
}

function addFindingTable(groups) {
  const traitsOf = (group) => [...new Set(group.map((signal) => signal.trait.name))];
  addTable(main, {
    id: "findings",
    title: "Supported signals, grouped by their loci",
    rows: groups,
    columns: [
      textColumn("gene1", ([best]) => placedName(best.gene1)),
      textColumn("gene2", ([best]) => placedName(best.gene2)),
      pColumn("best p_adjusted", ([best]) => best.adjusted),
      numberColumn("traits", (group) => traitsOf(group).length, count),
      textColumn("in", (group) => shorten(traitsOf(group).join(", "), 120)),
    ],
    keywords: traitsOf,
    note:
      "Signals that share both loci are one finding, however many traits show it. " +
      "The genes are those of the best signal.",
  });
}
