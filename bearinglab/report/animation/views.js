// The three views of a design. Each returns a function that draws a state.

const pair = point => point.map(value => value.toPrecision(5)).join(" ");
const polyline = points => "M" + points.map(pair).join("L");
const circle = ([x, y], r) => `M${pair([x - r, y])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
const annulus = (centre, radii) => radii.map(radius => circle(centre, radius)).join("");
// The load acts along x. A quarter turn points it down and keeps the sense of rotation.
const onScreen = ([x, y], scale = 1) => [scale * y, scale * x];

// Paths by class, the first at the back.
function layers(svg, ...names) {
  const paths = names.map(name => {
    const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    path.classList.add(name);
    return [name, path];
  });
  return outlines => paths.forEach(([name, path]) => name in outlines && path.setAttribute("d", outlines[name]));
}

function rollerOutlines(rollers, placeOf, radius) {
  const some = loaded => rollers.filter(roller => roller.loaded === loaded).map(roller => circle(placeOf(roller), radius));
  return { free: some(false).join(""), loaded: some(true).join("") };
}

function strikeOutlines(rollers, placeOf, scales, largest) {
  const struck = rollers.filter(roller => roller.strike.force > 0.01 * scales.force);
  return struck.map(roller => circle(placeOf(roller), largest * Math.sqrt(roller.strike.force / scales.force))).join("");
}

function bearingView(svg, data, shape, series, scales) {
  const reach = 1.01 * scales.outside;
  svg.setAttribute("viewBox", [-reach, -reach, 2 * reach, 2 * reach].join(" "));
  const draw = layers(svg, "land", "rings", "marks", "side", "bars", "free", "loaded", "play", "path", "trail", "centre", "strikes");
  const onInner = shape.guidance === "inner";
  // The cage's centre, from that of the ring which guides it.
  const path = Array.from(series.cageX, (x, i) => {
    const from = onInner && series.ringX ? [series.ringX[i], series.ringY[i]] : [0, 0];
    return onScreen([x - from[0], series.cageY[i] - from[1]], data.pathMagnified);
  });
  draw({ play: circle([0, 0], (shape.cagePlay * data.pathMagnified) / data.magnified), path: polyline(path) });
  const wall = shape.roller + shape.pocketPlay;
  const wallAngle = radius => Math.asin(Math.min(wall / radius, Math.sin(Math.PI / shape.rollers)));

  return (state, time) => {
    const [cage, ring] = [state.cage, state.ring].map(place => onScreen(place, data.magnified));
    const onCage = (radius, angle) => [cage[0] + radius * Math.sin(angle), cage[1] + radius * Math.cos(angle)];
    const bar = ({ angle }, i) => {
      const next = state.rollers[(i + 1) % shape.rollers].angle;
      const [inside, outside] = shape.cage;
      const corners = radius => [angle + wallAngle(radius), next - wallAngle(radius)];
      const [[a, b], [d, c]] = shape.cage.map(radius => corners(radius).map(each => pair(onCage(radius, each))));
      return `M${a}A${inside} ${inside} 0 0 0 ${b}L${c}A${outside} ${outside} 0 0 1 ${d}z`;
    };
    const rollerAt = ({ angle, offset }) => {
      const radius = shape.raceways[1] - shape.roller;
      const sideways = data.magnified * offset + cage[0] * Math.cos(angle) - cage[1] * Math.sin(angle);
      const own = angle + Math.asin(Math.min(Math.max(sideways / radius, -1), 1));
      return [radius * Math.sin(own), radius * Math.cos(own)];
    };
    const wallAt = ({ angle, strike }) =>
      onCage(Math.hypot(shape.pitch, wall), angle + strike.side * Math.atan(wall / shape.pitch));
    const mark = ([x, y], radii, angle) => polyline(radii.map(r => [x + r * Math.sin(angle), y + r * Math.cos(angle)]));
    const frame = Math.round(time);
    draw({
      land: shape.guidance === "roller" ? "" : annulus(onInner ? ring : [0, 0], [shape.land, shape.raceways[onInner ? 0 : 1]]),
      rings: annulus([0, 0], [shape.outside, shape.raceways[1]]) + annulus(ring, [shape.bore, shape.raceways[0]]),
      marks:
        mark(ring, [shape.bore, shape.raceways[0]], state.ringAngles[0]) +
        mark([0, 0], [shape.outside, shape.raceways[1]], state.ringAngles[1]),
      side: annulus(cage, shape.cage),
      bars: state.rollers.map(bar).join(""),
      ...rollerOutlines(state.rollers, rollerAt, shape.roller),
      trail: polyline(path.slice(Math.max(frame - 60, 0), frame + 1)),
      centre: circle(path[frame], 0.018 * reach),
      strikes: strikeOutlines(state.rollers, wallAt, scales, 0.11 * reach),
    });
  };
}

// The pitch circle unrolled, with the pockets' play upright.
function pocketView(svg, data, shape, scales) {
  const draw = layers(svg, "bars", "free", "loaded", "strikes");
  const radius = Math.min(6, 170 / shape.rollers);
  const scale = 32 / scales.pocketPlay;
  const wall = scale * shape.pocketPlay + radius;
  draw({ bars: [-1, 1].map(side => `M0 ${50 + side * wall}h360v${side * 5}h-360z`).join("") });
  const across = ({ angle }) => ((((angle * 180) / Math.PI + 180) % 360) + 360) % 360;
  return state =>
    draw({
      ...rollerOutlines(state.rollers, roller => [across(roller), 50 - scale * data.magnified * roller.offset], radius),
      strikes: strikeOutlines(state.rollers, roller => [across(roller), 50 - roller.strike.side * wall], scales, 12),
    });
}

function forceView(svg, data, peaks, scales) {
  const draw = layers(svg, "trace", "cursor");
  const across = time => (360 * time) / (data.frames - 1);
  draw({ trace: polyline(Array.from(peaks, (force, frame) => [across(frame), 70 - (68 * force) / scales.force])) });
  return (_, time) => draw({ cursor: `M${across(time)} 0v70` });
}
