// A design's packed samples, and its state at any time between them. Time is counted in frames.

// A strike lasts microseconds, so it stays in the picture, fading, for this many frames.
const AFTERGLOW = 10;

function unpack({ least, step, size, bytes }) {
  const view = new DataView(Uint8Array.from(atob(bytes), letter => letter.charCodeAt(0)).buffer);
  const read = size === 1 ? i => view.getUint8(i) : i => view.getUint16(2 * i, true);
  return Float64Array.from({ length: view.byteLength / size }, (_, i) => least + step * read(i));
}

function unpackAll(design) {
  const series = Object.fromEntries(Object.entries(design.series).map(([name, packed]) => [name, unpack(packed)]));
  const count = design.outline.rollers;
  const peaks = series.force && series.cageX.map((_, i) => Math.max(...series.force.subarray(i * count, (i + 1) * count)));
  return { ...series, peaks };
}

function stateAt(design, series, time) {
  const count = design.outline.rollers;
  const frame = Math.floor(time);
  const next = Math.min(frame + 1, series.cageX.length - 1);
  const between = (values, stride = 1, i = 0) =>
    values ? values[frame * stride + i] * (1 - time + frame) + values[next * stride + i] * (time - frame) : 0;
  const rollers = Array.from({ length: series.force ? count : 0 }, (_, i) => {
    let strike = { force: 0, side: 1 };
    for (let past = Math.max(frame - AFTERGLOW + 1, 0); past <= frame; past++) {
      const force = series.force[past * count + i] * (1 - (time - past) / AFTERGLOW) ** 2;
      if (force > strike.force) strike = { force, side: Math.sign(series.offset[past * count + i]) };
    }
    return {
      angle: between(series.turn) + design.pockets[i],
      offset: between(series.offset, count, i),
      loaded: series.load[frame * count + i] > 0,
      strike,
    };
  });
  return {
    cage: [between(series.cageX), between(series.cageY)],
    ring: [between(series.ringX), between(series.ringY)],
    ringAngles: design.ringTurns.map(turns => (2 * Math.PI * turns * time) / (series.cageX.length - 1)),
    rollers,
  };
}
