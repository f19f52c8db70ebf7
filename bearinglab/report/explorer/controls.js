// One design, `x`, which the sliders, the buttons and the front all set, and which every plot shows.

// That many digits, and more where the whole axis would otherwise read the same.
function figure(value, axis, digits = 4) {
  const needed = Math.ceil(Math.log10(Math.abs(value) / (axis.high - axis.low))) + 2 || 0;
  const text = value.toPrecision(Math.min(Math.max(digits, needed), 8));
  return text.includes("e+") ? Number(text).toFixed(0) : text;
}

const brokenLimits = (response, found) =>
  response.limits.filter(({ sign, value }) => found && sign * (found.value - value) > 1e-9 * Math.abs(value));

function showReading(row, response, found, baseline) {
  const say = (selector, text) => (row.querySelector(selector).textContent = text);
  const broken = brokenLimits(response, found).length > 0;
  row.classList.toggle("broken", broken);
  row.classList.toggle("unknown", !found);
  if (!found) {
    say("output", "\u2013");
    say(".interval", "nothing was fitted here");
    say(".change", "");
    return;
  }
  const rough = found.source === "map";
  const shown = value => figure(value, response.axis, rough ? 3 : 4);
  say("output", (rough ? "about " : "") + shown(found.value));
  say(".interval", "low" in found ? `${shown(found.low)} to ${shown(found.high)}` : rough ? "from the map" : "");
  const change = Math.round((1000 * (found.value - baseline)) / Math.abs(baseline)) / 10;
  const compared = baseline ? `${change > 0 ? "+" : ""}${change.toFixed(1)} % from the baseline` : "";
  say(".change", broken ? "beyond its limit" : compared);
}

function sourceText({ region, mapped, failed }) {
  if (region) return `From the quadratics of region ${region.number}.`;
  if (mapped) return "From the map, which is rougher than a region's quadratics.";
  return failed ? "The nearest runs failed, so nothing is predicted." : "No runs were made here, so nothing is predicted.";
}

function motionText({ named, points }, motion) {
  if (!named || !motion) return "";
  const where = points > 1 ? ` at ${motion.count} of the ${points} operating points` : "";
  const text = motion.count ? `The cage whirls${where}.` : "The cage does not whirl.";
  return motion.sure ? text : `${text} But its motion changes near here, and the responses may jump.`;
}

// To a round step, of which the slider has between 200 and 2,000.
function rounded(value, span) {
  const step = span.whole ? 1 : 10 ** Math.floor(Math.log10((span.high - span.low) / 200));
  return Number(Math.min(Math.max(Math.round(value / step) * step, span.low), span.high).toPrecision(10));
}

// `point` hears of the design nearest to the pointer, and `pick` of the one that is clicked or stepped to.
function makePickable(svg, places, point, pick) {
  const order = places.map((_, i) => i).sort((a, b) => places[a][0] - places[b][0]);
  let rank = -1;
  const follow = event => {
    const box = svg.getBoundingClientRect();
    const away = order.map(i =>
      Math.hypot(
        box.left + (places[i][0] * box.width) / 100 - event.clientX,
        box.top + (places[i][1] * box.height) / 100 - event.clientY,
      ),
    );
    rank = away.indexOf(Math.min(...away));
    if (event.buttons === 1) pick(order[rank]);
    point(order[rank]);
  };
  svg.addEventListener("pointerdown", follow);
  svg.addEventListener("pointermove", follow);
  svg.addEventListener("keydown", event => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    rank = Math.min(Math.max(rank + step, 0), order.length - 1);
    pick(order[rank]);
    point(order[rank]);
  });
}

function explore(root) {
  const data = JSON.parse(root.querySelector("script[type='application/json']").textContent);
  const all = selector => [...root.querySelectorAll(selector)];
  const say = (selector, text) => (root.querySelector(selector).textContent = text);
  const [rows, panels, sliders, fields] = [".response", ".panel", "[type=range]", "[type=number]"].map(all);
  const baseline = predict(data, data.marks[0].x).readings.map(
    (found, r) => found?.value ?? data.marks[0].values[data.responses[r].name],
  );
  const markOnFront = (name, values) =>
    data.panels.forEach((panel, p) => draw(panels[p].querySelector("svg"), name, dots(placesOn(panel, [values]))));
  let x;

  // The field in which someone is typing keeps their text.
  function show(design, typedIn) {
    x = design.map(value => Number(value.toPrecision(8)));
    x.forEach((value, i) => {
      sliders[i].value = value;
      if (fields[i] !== typedIn) fields[i].value = value;
    });
    const here = predict(data, x);
    const profiles = x.map((_, i) => profile(data, i, x));
    data.responses.forEach((response, r) => {
      showReading(rows[r], response, here.readings[r], baseline[r]);
      rows[r].querySelectorAll("svg").forEach((svg, i) => {
        drawProfile(svg, response, r, profiles[i], data.factors[i], x[i], here.readings[r]);
      });
    });
    markOnFront("picked", Object.fromEntries(data.responses.map(({ name }, r) => [name, here.readings[r]?.value])));
    const broken = data.responses.flatMap((response, r) => brokenLimits(response, here.readings[r]));
    say(".source", sourceText(here));
    say(".motion", motionText(data.map, here.motion));
    say(".breaks", broken.map(({ text }) => `It breaks a limit: ${text}.`).join(" "));
    say(".flags", data.factors.map(({ name }, i) => `--set ${name}=${x[i]}`).join(" "));
  }

  function pointAt({ x, values }) {
    const axes = new Map(data.panels.flatMap(panel => [panel.across, panel.up]).map(axis => [axis.name, axis]));
    const factors = data.factors.map(({ label }, i) => `${label} ${Number(x[i].toPrecision(6))}`);
    const responses = [...axes.values()].map(axis => `${axis.label} ${figure(values[axis.name], axis, 3)}`);
    say(".pointed", `${factors.join(", ")}.\n${responses.join(", ")}.`);
    markOnFront("near", values);
  }

  sliders.forEach((slider, i) => {
    const span = data.factors[i];
    const moved = value => x.map((old, j) => (j === i ? value : old));
    Object.assign(slider, { min: span.low, max: span.high });
    slider.addEventListener("input", () => show(moved(rounded(slider.valueAsNumber, span))));
    fields[i].addEventListener("input", () => {
      const typed = fields[i].valueAsNumber;
      if (Number.isFinite(typed)) show(moved(span.whole ? Math.round(typed) : typed), fields[i]);
    });
    fields[i].addEventListener("blur", () => show(x));
    // A field's own arrows step by 1, which is far beyond a clearance's range.
    fields[i].addEventListener("keydown", event => {
      const way = { ArrowDown: -1, ArrowUp: 1 }[event.key];
      if (!way) return;
      event.preventDefault();
      show(moved(rounded(x[i] + way * (span.whole ? 1 : (span.high - span.low) / 100), span)));
    });
  });
  all("button").forEach((button, i) => button.addEventListener("click", () => show(data.marks[i].x)));
  data.responses.forEach((response, r) => drawTicks(rows[r].querySelector(".ticks"), response.axis));
  data.panels.forEach((panel, p) => {
    const places = placesOn(panel, data.front.map(({ values }) => values));
    drawFront(panels[p], panel, places, data.marks);
    makePickable(panels[p].querySelector("svg"), places, i => pointAt(data.front[i]), i => show(data.front[i].x));
  });
  show(data.marks[data.start].x);
}
