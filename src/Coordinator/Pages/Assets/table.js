// A sortable, searchable table that shows one page at a time.
// A column is { title, text(row), value(row)?, number?, hint?, render(cell, row)? }.
// It sorts by value, or else by text, and is left out if no row fills it.
const ROWS_A_PAGE = 15;
const LONGEST_UNBROKEN = 12;
const MOST_ROOMY_COLUMNS = 11;
const byName = new Intl.Collator("en", { numeric: true }).compare;

const textColumn = (title, text, hint) => ({ title, text, hint });
const numberColumn = (title, value, format, hint) => ({
  title,
  value,
  hint,
  number: true,
  text: (row) => (value(row) === null ? "NA" : format(value(row))),
});
const effectColumn = (title, effect, isLogOdds, hint) => ({
  title,
  hint,
  value: (row) => effect(row)?.size ?? null,
  text: (row) => effectText(effect(row), isLogOdds(row)),
});
const verdictBadge = (cell, verdict) => cell.append("span").attr("class", `level ${verdict}`).text(verdict);
const pColumn = (title, score, hint) =>
  numberColumn(
    title,
    (row) => (score(row) === null ? null : -score(row)),
    (logP) => pText(-logP),
    hint,
  );

const isFilled = (column, rows) => column.isAction || rows.some((row) => !["", "NA"].includes(column.text(row)));

// keywords(row) gives words that the search finds though no column shows them.
function addTable(parent, { id, title, columns, rows, note, keywords = () => [] }) {
  const card = addCard(parent, id, title);
  const state = {
    columns: columns.filter((column) => column && isFilled(column, rows)),
    keywords,
    sorted: rows,
    shown: rows,
    column: null,
    descending: false,
    words: [],
    page: 0,
    texts: new Map(),
  };
  if (rows.length > 5) {
    card
      .select("header")
      .append("input")
      .attr("type", "search")
      .attr("placeholder", "Search")
      .attr("aria-label", `Search: ${title}`)
      .on("input", (event) => {
        state.words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
        filterRows(card, state);
      });
  }

  const table = card.append("div").attr("class", "scroll").append("table");
  table.classed("wide", state.columns.length > MOST_ROOMY_COLUMNS);
  table
    .append("thead")
    .append("tr")
    .selectAll()
    .data(state.columns)
    .join("th")
    .classed("number", (column) => column.number)
    .classed("action", (column) => column.isAction)
    .attr("title", (column) => column.hint ?? null)
    .on("click", (event, column) => {
      state.descending = state.column === column && !state.descending;
      state.column = column;
      state.sorted = sortRows(rows, column, state.descending);
      filterRows(card, state);
    })
    .append("button")
    .selectAll()
    .data((column) => column.title.split(/(?<=_)/))
    .join("span")
    .text((part) => part);
  table.append("tbody");

  const pager = card
    .append("div")
    .attr("class", "pager")
    .style("display", rows.length > ROWS_A_PAGE ? null : "none");
  pager.append("span");
  pager
    .selectAll()
    .data([-1, 1])
    .join("button")
    .text((step) => (step < 0 ? "Previous" : "Next"))
    .on("click", (event, step) => {
      state.page += step;
      drawPage(card, state);
    });
  if (note) card.append("p").attr("class", "note").text(note);
  drawPage(card, state);
}

// Missing values come last in either direction.
function sortRows(rows, column, descending) {
  const key = column.value ?? column.text;
  const compare = column.value ? d3.ascending : byName;
  const present = rows
    .filter((row) => key(row) !== null)
    .sort((a, b) => (descending ? -1 : 1) * compare(key(a), key(b)));
  return present.concat(rows.filter((row) => key(row) === null));
}

function filterRows(card, state) {
  const textOf = (row) => {
    if (!state.texts.has(row))
      state.texts.set(
        row,
        state.columns
          .map((column) => column.text(row))
          .concat(state.keywords(row))
          .join("\t")
          .toLowerCase(),
      );
    return state.texts.get(row);
  };
  state.shown = state.sorted.filter((row) => state.words.every((word) => textOf(row).includes(word)));
  state.page = 0;
  drawPage(card, state);
}

function drawPage(card, { columns, shown, page, column: sortedBy, descending }) {
  const first = page * ROWS_A_PAGE;
  const last = Math.min(shown.length, first + ROWS_A_PAGE);
  card
    .selectAll("th")
    .attr("aria-sort", (column) => (column !== sortedBy ? null : descending ? "descending" : "ascending"));
  const body = card.select("tbody").text("");
  for (const row of shown.slice(first, last)) {
    const line = body.append("tr");
    for (const column of columns) {
      const text = column.text(row);
      const cell = line.append("td").classed("number", column.number).classed("long", text.length > LONGEST_UNBROKEN);
      cell.classed("action", column.isAction);
      if (column.render) column.render(cell, row);
      else cell.text(text);
    }
  }

  tightenToFit(card);
  card
    .select(".pager span")
    .text(shown.length ? `${count(first + 1)} to ${count(last)} of ${count(shown.length)}` : "No row matches");
  card.selectAll(".pager button").property("disabled", (step) => (step < 0 ? page === 0 : last === shown.length));
}

// Words break, and the print shrinks, only in a table that would otherwise leave its card.
function tightenToFit(card) {
  const holder = card.select(".scroll").node();
  const table = card.select("table").classed("tight", false);
  table.classed("tight", holder.scrollWidth > holder.clientWidth);
}
