// What every page shares. Users' names reach the page only through .text() and .attr(), never as markup.
const DATA = JSON.parse(document.getElementById("data").textContent);
const COLOR = {
  ink: "#1c2430",
  muted: "#5b6675",
  grey: "#9aa3ad",
  line: "#c9cfd8",
  faint: "#edf0f3",
  blue: "#3d6fa8",
  red: "#b3261e",
};
const main = d3.select("main");
const tooltip = d3.select("body").append("div").attr("class", "tooltip").attr("hidden", "");

const count = d3.format(",d");
const nounFor = (n, noun) => (n === 1 ? noun : `${noun}s`);
const plural = (n, noun) => `${count(n)} ${nounFor(n, noun)}`;
const fixed = (value, digits) => (value === null ? "NA" : value.toFixed(digits));
const threeDigits = d3.format(".3~g");
const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
const shorten = (text, length) => ([...text].length > length ? [...text].slice(0, length - 1).join("") + "…" : text);

// A score is -log10 p, which holds p-values that are too small for a double.
const scoreOf = (p) => -Math.log10(p);

function pText(score) {
  if (score === null) return "NA";
  if (score === Infinity) return "0";
  if (score <= 3) return (10 ** -score).toPrecision(2);
  const exponent = Math.ceil(score - 1e-9);
  const mantissa = (10 ** (exponent - score)).toFixed(1);
  return mantissa === "10.0" ? `1.0e-${exponent - 1}` : `${mantissa}e-${exponent}`;
}

// An effect is { size, error }; for cases and controls they are of a log odds ratio.
function effectText(effect, isLogOdds) {
  if (!effect || effect.size === null) return "NA";
  const [size, error] = [effect.size, effect.error].map(threeDigits);
  if (!isLogOdds) return `${size} ± ${error}`;
  const [low, high] = intervalOf(effect).map((end) => threeDigits(Math.exp(end)));
  return `OR ${threeDigits(Math.exp(effect.size))} (${low} to ${high})`;
}

const intervalOf = ({ size, error }) => [size - 1.96 * error, size + 1.96 * error];
const snpPairText = (snps, alleles) =>
  d3
    .zip(snps, alleles)
    .map(([snp, allele]) => (allele ? `${snp}\u00a0${allele}` : snp))
    .join(" × ");

function addHeading(kicker, title, finding, warnings) {
  main.append("div").attr("class", "kicker").text(kicker);
  main.append("h1").text(title);
  main.append("p").attr("class", "finding").text(finding);
  for (const warning of warnings) main.append("p").attr("class", "warning").text(warning);
}

// Each tile is [value, label]; a false one is left out.
function addTiles(tiles) {
  const tile = main
    .append("div")
    .attr("class", "tiles")
    .selectAll()
    .data(tiles.filter(Boolean))
    .join("div")
    .attr("class", "tile");
  tile.append("b").text(([value]) => value);
  tile.append("span").text(([, label]) => label);
}

const countTile = (n, noun) => [count(n), nounFor(n, noun)];
const addRow = () => main.append("div").attr("class", "row");

function addCard(parent, id, title, tag = "section") {
  const card = parent.append(tag).attr("class", "card").attr("id", id);
  card.append("header").append("h2").text(title);
  return card;
}

function addEmptyCard(parent, id, title, reason) {
  addCard(parent, id, title).append("div").attr("class", "empty").text(reason);
}

// Figures are styled by attributes alone, so that a saved one looks the same. The subject is a trait and any genes.
// It stands above the drawing and in the file's name, so that a saved figure says what it shows.
function addFigure(parent, { id, title, subject, caption, width, height }) {
  const band = 26;
  const card = addCard(parent, id, title, "figure");
  const svg = card
    .append("svg")
    .attr("viewBox", [0, -band, width, height + band])
    .attr("width", width)
    .attr("height", height + band)
    .attr("role", "img")
    .attr("aria-label", title)
    .attr("font-family", "Helvetica, Arial, sans-serif")
    .attr("font-size", 11)
    .attr("fill", COLOR.ink);
  svg.append("rect").attr("y", -band).attr("width", width).attr("height", height + band).attr("fill", "white");
  const [trait, ...genes] = subject.map((name) => shorten(name, subject.length > 1 ? 22 : 70));
  addLabel(svg, genes.length ? `${trait}: ${genes.join(" × ")}` : trait, width / 2, -10)
    .attr("font-size", 13)
    .attr("font-weight", "bold");
  card.append("figcaption").text(caption);
  const name = [...subject.map((part) => part.replace(/[^\p{L}\p{N}.-]/gu, "_").slice(0, 40)), id].join("-");
  const markup = () => new Blob([xmlText(svg.node())], { type: "image/svg+xml" });
  const addButton = (text, save) => card.select("header").append("button").text(text).on("click", save);
  addButton("SVG", () => download(markup(), `${name}.svg`));
  addButton("PNG", async () => download(await toPng(markup(), width, height + band), `${name}.png`));
  return svg;
}

// XML has no way to write control characters.
const xmlText = (node) =>
  new XMLSerializer().serializeToString(node).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, "\ufffd");

async function toPng(svgBlob, width, height) {
  const zoom = 4;
  const image = new Image();
  image.src = URL.createObjectURL(svgBlob);
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: zoom * width, height: zoom * height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function download(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// describe(datum, event) gives the text, or nothing for no tooltip.
function withTooltip(selection, describe) {
  selection
    .on("pointermove.tip", (event, datum) => {
      const text = describe(datum, event);
      tooltip.attr("hidden", text ? null : "").text(text ?? "");
      const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - tooltip.node().offsetWidth - 8);
      tooltip.style("left", `${left}px`).style("top", `${event.clientY + 14}px`);
    })
    .on("pointerleave.tip", () => tooltip.attr("hidden", ""));
}

function addLabel(parent, text, x, y, anchor = "middle") {
  return parent.append("text").attr("x", x).attr("y", y).attr("text-anchor", anchor).text(text);
}

function addUprightLabel(parent, text, x, y) {
  return addLabel(parent, text, 0, 0).attr("transform", `translate(${x},${y}) rotate(-90)`);
}

function addAxis(parent, axis, x, y) {
  return parent
    .append("g")
    .attr("transform", `translate(${x},${y})`)
    .attr("color", COLOR.muted)
    .call(axis.tickSizeOuter(0))
    .attr("font-size", null)
    .attr("font-family", null);
}

function addLine(parent, x1, y1, x2, y2, color) {
  return parent.append("line").attr("x1", x1).attr("y1", y1).attr("x2", x2).attr("y2", y2).attr("stroke", color);
}
