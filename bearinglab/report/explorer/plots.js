// Each plot runs from 0 to 100 both ways and is stretched to fit, so its words are HTML beside it.

const across = (axis, value) => (100 * (value - axis.low)) / (axis.high - axis.low);
const up = (axis, value) => 100 - across(axis, value);
const point = ([x, y]) => [x, y].map(value => Math.min(Math.max(value, -1e4), 1e4).toFixed(2)).join(" ");
const polyline = points => (points.length ? "M" + points.map(point).join("L") : "");
const dots = points => points.map(each => `M${point(each)}h.001`).join("");
const level = (axis, value) => polyline([[0, up(axis, value)], [100, up(axis, value)]]);
const upright = (axis, value) => polyline([[across(axis, value), 0], [across(axis, value), 100]]);

function draw(svg, name, outline) {
  let path = svg.querySelector(`.${name}`);
  if (!path) {
    path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    path.classList.add(name);
  }
  path.setAttribute("d", outline);
  return path;
}

function drawTicks(holder, axis) {
  holder.replaceChildren();
  for (const tick of axis.ticks) {
    const label = holder.appendChild(document.createElement("span"));
    label.textContent = tick && Math.abs(tick) < 1e-3 ? tick.toExponential() : tick;
    if (holder.classList.contains("up")) label.style.top = `${up(axis, tick)}%`;
    else label.style.left = `${across(axis, tick)}%`;
  }
}

// The predictions as the factor at `index` moves, through the design `x`.
function profile(data, index, x) {
  const { low, high } = data.factors[index];
  return Array.from({ length: 81 }, (_, step) => {
    const design = x.map((value, i) => (i === index ? low + (step / 80) * (high - low) : value));
    return { at: step / 0.8, ...predict(data, design) };
  });
}

// The response at `r` along a profile. Its curve breaks where the source or the cage's motion changes.
function drawProfile(svg, response, r, steps, span, value, here) {
  const pieces = [];
  let before;
  for (const { at, motion, readings } of steps) {
    const found = readings[r];
    const kind = found && (response.isLife ? "life" : `${found.source} ${motion.count}`);
    if (kind && kind !== before) pieces.push([]);
    if (kind) pieces.at(-1).push({ at, ...found });
    before = kind;
  }
  const trace = (piece, part) => piece.map(step => [step.at, up(response.axis, step[part])]);
  const curves = rough =>
    pieces.filter(([first]) => (first.source === "map") === rough).map(piece => polyline(trace(piece, "value")));
  const bands = pieces
    .filter(([first]) => "low" in first)
    .map(piece => polyline([...trace(piece, "low"), ...trace(piece, "high").reverse()]));
  draw(svg, "grid", response.axis.ticks.map(tick => level(response.axis, tick)).join(""));
  draw(svg, "limit", response.limits.map(limit => level(response.axis, limit.value)).join(""));
  draw(svg, "band", bands.join(""));
  draw(svg, "rough", curves(true).join(""));
  draw(svg, "curve", curves(false).join(""));
  draw(svg, "cursor", upright(span, value));
  draw(svg, "picked", here ? dots([[across(span, value), up(response.axis, here.value)]]) : "");
}

// Where designs lie on a panel of the front, given their values by response. One without them is left out.
const placesOn = (panel, designs) =>
  designs
    .map(values => [across(panel.across, values[panel.across.name]), up(panel.up, values[panel.up.name])])
    .filter(place => place.every(Number.isFinite));

function drawFront(holder, panel, places, marks) {
  const svg = holder.querySelector("svg");
  drawTicks(holder.querySelector(".ticks.up"), panel.up);
  drawTicks(holder.querySelector(".ticks.across"), panel.across);
  const levels = panel.up.ticks.map(tick => level(panel.up, tick));
  draw(svg, "grid", [...levels, ...panel.across.ticks.map(tick => upright(panel.across, tick))].join(""));
  draw(svg, "design", dots(places));
  marks.forEach((mark, i) => {
    const path = draw(svg, `mark${i}`, dots(placesOn(panel, [mark.values])));
    Object.assign(path.style, { stroke: mark.colour, strokeWidth: 13 });
  });
}
