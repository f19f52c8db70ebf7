// The same arithmetic as Surface, Emulator, Scale and ResponseMap.

const coded = (coding, x) => coding.map(([centre, half], i) => (x[i] - centre) / half);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

// A plain loop, since each move of a slider takes some 100,000 of these.
function distance(a, b, lengths) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += ((a[i] - b[i]) / (lengths ? lengths[i] : 1)) ** 2;
  return Math.sqrt(sum);
}

function quadratic(surface, x) {
  const z = coded(surface.coding, x);
  const row = surface.terms.map(term => term.reduce((product, i) => product * z[i], 1));
  const value = dot(row, surface.coefficients);
  const half = Math.sqrt(Math.max(dot(row, surface.spread.map(line => dot(line, row))), 0));
  return { value, low: value - half, high: value + half };
}

function emulate({ inputs, lengths, weights, level }, unit) {
  return inputs.reduce((sum, run, i) => {
    const away = Math.sqrt(3) * distance(run, unit, lengths);
    return sum + weights[i] * (1 + away) * Math.exp(-away);
  }, level);
}

function onUnitScale(factors, x) {
  return factors.map(({ low, high, shift }, i) => {
    const warped = value => (shift === null ? value : Math.log(value + shift));
    return (warped(x[i]) - warped(low)) / (warped(high) - warped(low));
  });
}

// The slack covers the rounding of the sliders.
function isInside(region, x) {
  const slack = 0.01;
  const inBox = region.coding.every(
    ([, half], i) => x[i] >= region.lower[i] - slack * half && x[i] <= region.upper[i] + slack * half,
  );
  return inBox && Math.hypot(...coded(region.coding, x)) <= (region.radius ?? Infinity) + slack;
}

// At how many operating points the cage whirls, and whether the map is sure of that.
function motionAt(map, unit) {
  const count = map.points * Math.min(Math.max(emulate(map.motion, unit), 0), 1);
  return { count: Math.round(count), sure: Math.abs(count - Math.round(count)) < 0.15 };
}

// What is known of the design `x`. A reading is null where nothing was fitted, and else names its source.
function predict(data, x) {
  const { map, life } = data;
  const unit = onUnitScale(data.factors, x);
  const nearest = runs => Math.min(...runs.map(run => distance(run, unit)));
  const failed = data.failed.length > 0 && nearest(data.failed) < nearest(map.motion.inputs);
  const motion = motionAt(map, unit);
  const whirling = motion.count / map.points;
  const keepsTo = region => Math.abs((region.whirling ?? whirling) - whirling) < 1e-6;
  const region = failed ? undefined : data.regions.findLast(each => isInside(each, x) && keepsTo(each));
  const mapped = !failed && Boolean(map.covered) && x.every((v, i) => v >= map.covered[0][i] && v <= map.covered[1][i]);
  const known = Boolean(region) || mapped;

  function reading({ column, isLife, positive }) {
    if (isLife) {
      // The life's own runs reach a tenth beyond the bounds.
      if (life.needsRuns ? !known : !unit.every(value => value >= -0.1 && value <= 1.1)) return null;
      const value = life.emulator ? Math.exp(emulate(life.emulator, life.columns.map(i => unit[i]))) : life.constant;
      return { value, source: "life" };
    }
    const floor = positive ? 0 : -Infinity;
    const found = region && quadratic(region.surfaces[column], x);
    if (found && found.value >= floor) return { ...found, low: Math.max(found.low, floor), source: region.number };
    if (!mapped) return null;
    const { emulator, size } = map.curves[column];
    return { value: Math.max(size * Math.sinh(emulate(emulator, [...unit, whirling])), floor), source: "map" };
  }

  return { region, mapped, failed, motion: known ? motion : null, readings: data.responses.map(reading) };
}
